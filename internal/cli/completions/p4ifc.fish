# Completion of p4ifc for fish.

# Prints what p4ifc offers at the cursor, and fails if that is nothing.
function __p4ifc_offers
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l prefix (string match -r -- '^--[^=]+=' $current)
    if test -n "$prefix"
        set -a words (string trim -r -c = -- $prefix)
    else if string match -q -- '-*' $current
        set -a words -
    end
    set -l offers ($words --generate-shell-completion 2>/dev/null)
    set -q offers[1]; or return 1
    printf '%s\n' "$prefix"(string replace -- : \t $offers)
end

complete -c p4ifc -e
complete -c p4ifc -n '__p4ifc_offers >/dev/null' -f -a '(__p4ifc_offers)'
