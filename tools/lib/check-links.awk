# Each relative link in the given Markdown files names a file that exists. An anchor names a heading of that file.
function complain(message) {
    print FILENAME ":" FNR ": " message
    has_failed = 1
}

function anchor_of(heading) {
    sub(/^#+ +/, "", heading)
    heading = tolower(heading)
    gsub(/[^a-z0-9_ -]/, "", heading)
    gsub(/ /, "-", heading)
    return heading
}

function has_anchor(page, anchor,    line, is_code, is_found) {
    while ((getline line < page) > 0) {
        if (line ~ /^ *```/)
            is_code = !is_code
        if (!is_code && line ~ /^#+ / && anchor_of(line) == anchor)
            is_found = 1
    }
    close(page)
    return is_found
}

function check(link,    parts, path) {
    split(link, parts, "#")
    path = FILENAME
    if (parts[1] != "") {
        sub(/[^\/]*$/, "", path)
        path = path parts[1]
    }
    if (link !~ /^[A-Za-z0-9_.\/#-]+$/ || system("test -e '" path "'") != 0)
        complain("there is no file for the link " link)
    else if (parts[2] != "" && (path !~ /\.md$/ || !has_anchor(path, parts[2])))
        complain("there is no heading for the link " link)
}

FNR == 1 { is_quoting = 0 }
/^ *```/ { is_quoting = !is_quoting }
!is_quoting {
    rest = $0
    gsub(/`[^`]*`/, "", rest)
    while (match(rest, /\]\([^)]*\)/)) {
        link = substr(rest, RSTART + 2, RLENGTH - 3)
        rest = substr(rest, RSTART + RLENGTH)
        if (link !~ /^[a-z]+:/)
            check(link)
    }
}
END { exit has_failed }
