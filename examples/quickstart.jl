# tdag from Julia, by ccall. Usage: julia quickstart.jl [PATH_TO_LIBRARY]
#
# Julia counts from 1 and tdag from 0, so every index loses 1 on the way in and gains 1 on the way
# out. Parent 0 marks the root: less 1 it wraps around to TDAG_NO_NODE.

const libtdag = isempty(ARGS) ? "libtdag.so.0" : ARGS[1]

const TDAG_ERR_CAPACITY = 7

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

function message(report::TdagError)
    bytes = collect(report.message)
    return String(bytes[1:findfirst(iszero, bytes)-1])
end

check(status::Int32, report::Ref{TdagError}) = status == 0 || error(message(report[]))

function build(parents::Vector{Int})
    tree = Ref{Ptr{Cvoid}}(C_NULL)
    report = Ref{TdagError}()
    status = ccall((:tdag_build_from_parent_array, libtdag), Int32,
                   (Ptr{UInt64}, Ptr{UInt32}, Csize_t, Ptr{Cvoid}, Ptr{UInt64}, Ref{Ptr{Cvoid}}, Ref{TdagError}),
                   to_tdag.(parents), C_NULL, length(parents), C_NULL, C_NULL, tree, report)
    # The message counts from 0. TDAG_NO_POSITION becomes index 0.
    status == 0 || error("$(message(report[])) (Julia index $(from_tdag(report[].position)))")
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

# Packs XML or JSON files, or folders of them, into one file.
function pack(inputs::Vector{String}, output::String)
    reader = Ref{Ptr{Cvoid}}(C_NULL)
    report = Ref{TdagError}()
    check(ccall((:tdag_reader_new, libtdag), Int32, (UInt32, UInt32, Ref{Ptr{Cvoid}}), 0, 0, reader))
    status = ccall((:tdag_reader_pack, libtdag), Int32,
                   (Ptr{Cvoid}, Ptr{Cstring}, Csize_t, Ptr{Cvoid}, Cstring, Ref{TdagError}),
                   reader[], inputs, length(inputs), C_NULL, output, report)
    ccall((:tdag_reader_free, libtdag), Cvoid, (Ptr{Cvoid},), reader[])
    check(status, report)
end

function open_tree(path::String)
    tree = Ref{Ptr{Cvoid}}(C_NULL)
    report = Ref{TdagError}()
    check(ccall((:tdag_open, libtdag), Int32, (Cstring, UInt32, Ref{Ptr{Cvoid}}, Ref{TdagError}),
                path, 0, tree, report), report)
    return tree[]
end

# The nodes that an XPath or a JSONPath selects.
function evaluate(tree::Ptr{Cvoid}, query::String)
    result = Ref{Ptr{Cvoid}}(C_NULL)
    report = Ref{TdagError}()
    check(ccall((:tdag_evaluate, libtdag), Int32,
                (Ptr{Cvoid}, UInt64, Cstring, Csize_t, Ref{Ptr{Cvoid}}, Ref{TdagError}),
                tree, 0, query, sizeof(query), result, report), report)
    try
        nodes, total = Ref{Ptr{UInt64}}(C_NULL), Ref{Csize_t}(0)
        check(ccall((:tdag_result_nodes, libtdag), Int32, (Ptr{Cvoid}, Ref{Ptr{UInt64}}, Ref{Csize_t}),
                    result[], nodes, total))
        return [from_tdag(unsafe_load(nodes[], i)) for i in 1:Int(total[])]
    finally
        ccall((:tdag_result_free, libtdag), Cvoid, (Ptr{Cvoid},), result[])
    end
end

function value(tree::Ptr{Cvoid}, node::Int, capacity::Int=64)
    text = Vector{UInt8}(undef, capacity)
    needed = Ref{Csize_t}(0)
    status = ccall((:tdag_value, libtdag), Int32, (Ptr{Cvoid}, UInt64, Ptr{UInt8}, Csize_t, Ref{Csize_t}),
                   tree, to_tdag(node), text, capacity, needed)
    status == TDAG_ERR_CAPACITY && return value(tree, node, Int(needed[]))
    check(status)
    return String(text[1:Int(needed[])])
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

    mktempdir() do folder
        document, packed = joinpath(folder, "shop.xml"), joinpath(folder, "shop.tdag")
        write(document, "<shop><item name='pen' price='4'/><item name='book' price='12'/></shop>")
        pack([document], packed)
        shop = open_tree(packed)
        try
            for node in evaluate(shop, "//item[@price > 5]/@name")
                println("above 5: ", value(shop, node))
            end
        finally
            free(shop)
        end
    end
end

main()
