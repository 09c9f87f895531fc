using System.Runtime.InteropServices;

namespace Bilevel.Native;

/// <summary>
/// The runtime looks for HiGHS beside the program, which here is someone else's, and would then take any other build of it that
/// the process has loaded. This points it to the folder of this library.
/// </summary>
internal static unsafe class HighsFolder
{
    private static bool isAnnounced;

    public static void Announce()
    {
        if (!isAnnounced && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint locate))
        {
            // The first of the four fields is the path of the library that holds an address.
            nint* found = stackalloc nint[4];
            if (((delegate* unmanaged<void*, nint*, int>)locate)((delegate*<void>)&Announce, found) != 0)
            {
                string library = Path.GetFullPath(Marshal.PtrToStringUTF8(found[0])!);
                AppContext.SetData("APP_CONTEXT_BASE_DIRECTORY", Path.GetDirectoryName(library) + Path.DirectorySeparatorChar);
            }
        }

        isAnnounced = true;
    }
}
