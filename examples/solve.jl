# Solves a file through the C interface: julia solve.jl LIBRARY MODEL
const library = ARGS[1]

function check(code)
    code == 0 || error(unsafe_string(@ccall library.bilevel_last_error(C_NULL::Ptr{Cvoid}, C_NULL::Ptr{Cvoid})::Cstring))
end

"The result for a .blp file, or an MPS or LP file with its AUX file beside it, as the text of a JSON object."
function solve(path; options = "{}")
    model, result, text = Ref(C_NULL), Ref(C_NULL), Ref{Cstring}()
    try
        check(@ccall library.bilevel_model_read(path::Cstring, C_NULL::Cstring, C_NULL::Ptr{Cvoid}, model::Ptr{Cvoid})::Cint)
        check(@ccall library.bilevel_solve(model[]::Ptr{Cvoid}, options::Cstring, C_NULL::Ptr{Cvoid}, result::Ptr{Cvoid})::Cint)
        check(@ccall library.bilevel_result_text(result[]::Ptr{Cvoid}, 0::Cint, C_NULL::Ptr{Cvoid}, text::Ptr{Cvoid})::Cint)
        return unsafe_string(text[])
    finally
        foreach(handle -> @ccall(library.bilevel_free(handle[]::Ptr{Cvoid})::Cint), (result, model))
    end
end

println(solve(ARGS[2]; options = """{"time_limit": 60}"""))
