# Turns one command's --help into rows of: kind, command, name, detail, text. CLI11 starts each description in
# the 31st column, on the next line if the name reaches that far.
BEGIN {
    OFS = "\t"
    section = "summary"
    kinds["Positionals:"] = "positional"
    kinds["Options:"] = "option"
    kinds["Subcommands:"] = "subcommand"
    kinds["Example:"] = kinds["Examples:"] = "example"
}

function trimmed(words) {
    gsub(/^ +| +$/, "", words)
    return words
}

function end_entry(    name) {
    if (head == "") return
    name = head
    sub(/ .*/, "", name)
    print section, command, name, trimmed(substr(head, length(name) + 1)), text
    head = ""
}

/^ *$/ { next }
/^Usage: / { print "usage", command, "", "", substr($0, 8); section = "note"; next }
$0 in kinds { end_entry(); section = kinds[$0]; next }
section == "summary" { print section, command, "", "", $0; next }
/^[^ ]/ { end_entry(); section = "note" }
section == "example" || section == "note" { print section, command, "", "", trimmed($0); next }
/^   / { text = trimmed(text " " trimmed($0)); next }
{
    end_entry()
    has_text = substr($0, 30, 1) == " " && !is_long($0)
    head = trimmed(has_text ? substr($0, 1, 30) : $0)
    text = has_text ? substr($0, 31) : ""
}
END { end_entry() }

# A long name may have a space in the 30th column too, but only capitals and dots follow it.
function is_long(line) {
    return substr(line, 29) ~ /^[^ ] [A-Z. ]+$/
}
