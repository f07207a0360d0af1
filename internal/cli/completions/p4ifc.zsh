#compdef p4ifc
# Completion of p4ifc for zsh.

_p4ifc() {
    local -a before offers
    before=("${(@Q)words[2,CURRENT-1]}")
    if compset -P 1 '--*='; then
        before+=("${words[CURRENT]%%=*}")
    elif [[ $PREFIX == -* ]]; then
        before+=(-)
    fi
    offers=(${(f)"$(${~words[1]} "${before[@]}" --generate-shell-completion 2>/dev/null)"})
    if (($#offers)); then
        _describe values offers
    else
        _files
    fi
}

# Loaded from $fpath, this file is the body of the function. Sourced, it has to register it.
if [[ $funcstack[1] == _p4ifc ]]; then
    _p4ifc "$@"
else
    compdef _p4ifc p4ifc
fi
