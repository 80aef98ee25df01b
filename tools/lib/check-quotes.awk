# Each block of C, GLSL or CMake in the docs follows a line <!-- from FILE -->, and is a run of that file's lines,
# indentation aside.
function trimmed(line) {
    gsub(/^[ \t]+|[ \t]+$/, "", line)
    return line "\n"
}

function complain(message) {
    print FILENAME ":" FNR ": " message
    has_failed = 1
}

function check(    line, text) {
    while ((getline line < source) > 0)
        text = text trimmed(line)
    close(source)
    if (!index(text, quote))
        complain("this block is not in " source)
}

/^ *<!-- from .* -->$/ { source = $3; next }
/^ *```(c|glsl|cmake)$/ {
    if (!source)
        complain("this block does not say which file it is from")
    is_quoting = 1
    quote = ""
    next
}
is_quoting && /^ *```$/ {
    if (source)
        check()
    is_quoting = source = ""
}
is_quoting { quote = quote trimmed($0) }
END { exit has_failed }
