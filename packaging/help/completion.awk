# Turns the rows of read_help.awk into a bash completion.
$1 == "usage" { order[++commands] = $2 }
$1 == "subcommand" { subcommands[$2] = subcommands[$2] " " $3 }
$1 == "option" {
    gsub(/,/, " ", $3)
    options[$2] = options[$2] " " $3
    if ($4 != "") valued[$2] = valued[$2] " " $3
}

END {
    function_name = "_" program
    gsub(/-/, "_", function_name)
    print "# Bash completion for " program " " version ", made from its --help. What it does not offer is a file."
    print function_name "() {"
    print "    local -A subcommands options valued"
    for (at = 1; at <= commands; ++at) {
        command = order[at]
        printf "    subcommands[%s]='%s ' options[%s]='%s ' valued[%s]='%s '\n", key(command), subcommands[command],
            key(command), options[command], key(command), valued[command]
    }
    print "    local command=" program " word typed=${COMP_WORDS[COMP_CWORD]} offered"
    print "    for word in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do"
    print "        [[ ${subcommands[$command]} != *\" $word \"* ]] || command+=/$word"
    print "    done"
    print "    if [[ ${valued[$command]} == *\" ${COMP_WORDS[COMP_CWORD - 1]} \"* ]]; then"
    print "        offered="
    print "    elif [[ $typed == -* ]]; then"
    print "        offered=${options[$command]}"
    print "    else"
    print "        offered=${subcommands[$command]}"
    print "    fi"
    print "    mapfile -t COMPREPLY < <(compgen -W \"$offered\" -- \"$typed\")"
    print "}"
    print "complete -o default -F " function_name " " program
}

function key(command) {
    gsub(/ /, "/", command)
    return command
}
