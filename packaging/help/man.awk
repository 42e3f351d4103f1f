# Turns the rows of read_help.awk into a man page.
function roff(words) {
    gsub(/\\/, "\\\\e", words)
    gsub(/-/, "\\-", words)
    gsub(/'/, "\\(aq", words)
    return "\\&" words
}

function entry(term, text) {
    print ".TP\n" term "\n" roff(text)
}

# "FILE REQUIRED" and "UINT=825" become words after the text.
function described_entry(names, detail, text) {
    if (sub(/ ?REQUIRED/, "", detail)) text = text ". Required"
    if (match(detail, /=.*/)) {
        text = text ". By default " substr(detail, RSTART + 1)
        detail = substr(detail, 1, RSTART - 1)
    }
    gsub(/,/, ", ", names)
    entry("\\fB" roff(names) "\\fR" (detail == "" ? "" : " \\fI" roff(detail) "\\fR"), text ".")
}

BEGIN {
    unit = program
    is_unit = sub(/^railward-/, "", unit)
    print ".TH " toupper(program) " 1 " day " \"Railward " version "\" \"Railward manual\"\n.nh\n.ad l"
}

$2 != command {
    command = $2
    summary = ""
    if (command != program && !listing++) print ".SH COMMANDS"
}
$1 == "summary" { summary = summary (summary == "" ? "" : " ") $5 }
$1 == "usage" {
    sub(/\.$/, "", summary)
    if (command == program) {
        print ".SH NAME\n" program " \\- " tolower(substr(summary, 1, 1)) substr(roff(summary), 4)
        print ".SH SYNOPSIS\n" roff($5) "\n.SH OPTIONS"
    } else {
        print ".SS " roff($5) "\n" roff(summary) "."
    }
}
$1 == "positional" || ($1 == "option" && (command == program || $3 != "-h,--help")) { described_entry($3, $4, $5) }
$1 == "example" { entry("Example:", $5) }
$1 == "note" { print ".PP\n" roff($5) }

END {
    print ".SH EXIT STATUS"
    entry("0", "Done.")
    if (!is_unit) entry("1", "A check found a fault.")
    entry("2", "Bad input or usage. The message names the file, the line or field, and the remedy.")
    print ".SH FILES"
    if (is_unit) {
        entry(roff("/etc/railward/" unit "/settings.json"), "The settings of " program ".service, which starts only if they exist.")
        entry(roff("/var/lib/railward/" unit), "The only folder that the service may write.")
    }
    entry(roff(data "/railward/docs"), "The manual.")
    entry(roff(data "/railward/examples"), "Example lines, trains, scenarios and settings.")
    print ".SH NOTES\nRailward is not certified to EN 50128 or EN 50129.\n.SH SEE ALSO"
    if (is_unit) print ".BR railward (1)"
    else print ".BR railward\\-gateway (1),\n.BR railward\\-locomotive (1),\n.BR railward\\-trackside (1)"
}
