# Doxygen reads the public headers through this filter, so that the headers themselves need no markup.
# Each line stays on its line, so Doxygen's warnings have the right line numbers.

FNR == 1 { sub(/^\/\*/, "/** @file \\ilinebr") }

# A comment that starts a line is for what follows it. A comment after code is for that code.
FNR > 1 && !sub(/^ *\/\* /, "/** ") { sub(/ \/\* /, " /**< ") }

/^ *\* (Errors|Thread|Lifetime): / { sub(/\* /, "* @par "); sub(/: /, " \\ilinebr ") }
/^ *\* Since [0-9.]+( \*\/)?$/ { sub(/Since/, "@since") }

# These mean the same in every struct, so the headers do not repeat them.
/ struct_size;$/ { $0 = $0 " /**< The size of this struct, which VGB_DESC and the _INIT macro set. */" }
/ reserved[a-z0-9_]*(\[[0-9]+\])?;$/ { $0 = $0 " /**< Leave this field at zero. */" }
/^#define VGB_[A-Z_]*_INIT / { $0 = "/** Sets struct_size, and gives every other field its default. */ " $0 }

{ print }
