# tdag from Julia, by ccall. Usage: julia quickstart.jl [PATH_TO_LIBRARY]
#
# Julia counts from 1 and tdag from 0, so every index loses 1 on the way in and gains 1 on the way
# out. Parent 0 marks the root: less 1 it wraps around to TDAG_NO_NODE.

const libtdag = isempty(ARGS) ? "libtdag.so.0" : ARGS[1]

struct TdagError
    status::Int32
    os_error::Int32
    position::UInt64
    message::NTuple{240,UInt8}
end

to_tdag(index::Integer) = (index - 1) % UInt64
from_tdag(node::UInt64) = (node + 1) % Int

function check(status::Int32)
    status == 0 || error(unsafe_string(ccall((:tdag_status_message, libtdag), Cstring, (Int32,), status)))
end

function build(parents::Vector{Int})
    tree = Ref{Ptr{Cvoid}}(C_NULL)
    report = Ref{TdagError}()
    status = ccall((:tdag_build_from_parent_array, libtdag), Int32,
                   (Ptr{UInt64}, Ptr{UInt32}, Csize_t, Ptr{Cvoid}, Ptr{UInt64}, Ref{Ptr{Cvoid}}, Ref{TdagError}),
                   to_tdag.(parents), C_NULL, length(parents), C_NULL, C_NULL, tree, report)
    if status != 0
        bytes = collect(report[].message)
        message = String(bytes[1:findfirst(iszero, bytes)-1])
        # The message counts from 0. TDAG_NO_POSITION becomes index 0.
        error("$message (Julia index $(from_tdag(report[].position)))")
    end
    return tree[]
end

function nca(tree::Ptr{Cvoid}, x::Int, y::Int)
    node = Ref{UInt64}(0)
    check(ccall((:tdag_nca, libtdag), Int32, (Ptr{Cvoid}, UInt64, UInt64, Ref{UInt64}),
                tree, to_tdag(x), to_tdag(y), node))
    return from_tdag(node[])
end

# A depth is a count and not an index, so it comes back as it is.
function depths(tree::Ptr{Cvoid}, nodes::Vector{Int})
    out = Vector{UInt64}(undef, length(nodes))
    check(ccall((:tdag_depth_batch, libtdag), Int32, (Ptr{Cvoid}, Ptr{UInt64}, Csize_t, Ptr{UInt64}),
                tree, to_tdag.(nodes), length(nodes), out))
    return Int.(out)
end

free(tree::Ptr{Cvoid}) = ccall((:tdag_free, libtdag), Cvoid, (Ptr{Cvoid},), tree)

function main()
    tree = build([0, 1, 2, 2, 1])
    try
        println("3 and 4 meet at node ", nca(tree, 3, 4))
        println("depths: ", depths(tree, [1, 2, 3, 4, 5]))
    finally
        free(tree)
    end

    try
        build([0, 1, 0])
    catch failure
        failure isa ErrorException || rethrow()
        println("refused: ", failure.msg)
    end
end

main()
