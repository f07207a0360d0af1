# Completion of p4ifc for bash.

_p4ifc() {
    local current=$2 offer
    local -a before=("${COMP_WORDS[@]:1:COMP_CWORD-1}")
    # bash splits --format=json into three words.
    if ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[COMP_CWORD - 1]} == = ]]; then
        before=("${COMP_WORDS[@]:1:COMP_CWORD-2}")
    fi
    if [[ $current == -* ]]; then
        before+=(-)
    fi
    COMPREPLY=()
    while IFS=: read -r offer _; do
        # Files are offered only where p4ifc offers nothing. Bash 3 lacks compopt.
        compopt +o bashdefault +o default 2>/dev/null
        if [[ $offer == "$current"* ]]; then
            COMPREPLY+=("$offer")
        fi
    done < <("${1/#\~/$HOME}" "${before[@]}" --generate-shell-completion 2>/dev/null)
}

complete -o bashdefault -o default -F _p4ifc p4ifc
