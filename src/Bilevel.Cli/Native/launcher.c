// Becomes the build of the tool with the widest vectors that this processor has. The builds lie beside it, under its own name
// with a level of x86-64 as the extension. They cannot choose themselves, since each stops at once on a lesser processor.
//
// It calls Linux directly, because loading the C library would add a sixth to the shortest solves.

#include <linux/limits.h>
#include <sys/syscall.h>

// As the tool's own code for a solve that could not be finished.
enum { NOT_PROVED = 1 };

enum { STANDARD_ERROR = 2 };

// A new process has on its stack the number of its arguments, those with a null after them, and then its environment.
__asm__(".text\n.globl _start\n_start: mov %rsp, %rdi\ncall launch");

static long call(long number, long first, long second, long third)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(first), "S"(second), "d"(third) : "rcx", "r11", "memory");
    return number;
}

// Gives the new end.
static char *append(char *end, const char *text)
{
    while ((*end = *text++) != '\0')
        end++;
    return end;
}

static const char *level(void)
{
    __builtin_cpu_init();
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")))
        return ".x86-64-v2";

    int has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd")
        && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return has_avx512 ? ".x86-64-v4" : ".x86-64-v3";
}

void launch(long *stack)
{
    static const char self[] = "/proc/self/exe";
    char message[PATH_MAX + 100];
    char *path = append(message, "error: ");
    long length = call(SYS_readlink, (long)self, (long)path, PATH_MAX);
    char *end = length > 0 ? append(path + length, level()) : append(path, self);
    if (length > 0)
        call(SYS_execve, (long)path, (long)(stack + 1), (long)(stack + stack[0] + 2));

    end = append(end, " cannot be started. Install the tool again.\n");
    call(SYS_write, STANDARD_ERROR, (long)message, end - message);
    call(SYS_exit, NOT_PROVED, 0, 0);
}
