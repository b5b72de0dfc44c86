# shellcheck shell=bash
# Bash completion for fractile. It reads the program's own help, so the two always agree.

# Prints the lower-case words that the option $2 takes, by the help text $1.
_fractile_values() {
    local pattern=" $2(, --[a-z-]+)? ([^ "$'\n'"]*[|][^ "$'\n'"]*)"
    [[ $1 =~ $pattern ]] && tr '|' '\n' <<<"${BASH_REMATCH[2]}" | grep -v '[[:upper:]]'
}

_fractile() {
    local program=${COMP_WORDS[0]/#\~/$HOME} word=${COMP_WORDS[COMP_CWORD]}
    local previous=${COMP_WORDS[COMP_CWORD - 1]} help words
    if ((COMP_CWORD == 1)); then
        words="$("$program" --help | awk '/^  [a-z]+  / { print $1 }') --help --version"
    else
        help=$("$program" help "${COMP_WORDS[1]}" 2>/dev/null)
        if [[ $word == -* ]]; then
            words=$(sed -n -E 's/^ +(-., )?(--[a-z-]+).*/\2/p' <<<"$help")
        elif [[ $previous =~ ^-[a-z-]+$ ]]; then
            words=$(_fractile_values "$help" "$previous")
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

# Where there is no other suggestion, bash offers file names.
complete -o default -o bashdefault -F _fractile fractile
