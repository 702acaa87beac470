# The licences of what we ship. Source it after tools.sh.
: "${root:?}"

# Those that let the whole be shipped under MIT OR Apache-2.0.
readonly PERMISSIVE=' MIT Apache-2.0 BSD-2-Clause BSD-3-Clause ISC Zlib Unicode-3.0 Unlicense 0BSD '

# Prints the licences of the crates that are linked into the binaries.
crate_licences() {
    local name version licence file
    cargo tree --manifest-path "$root/Cargo.toml" --locked --package adammc --edges normal,no-proc-macro \
        --prefix none --no-dedupe --format '{p} {l}' | grep -v '^adammc' | sort -u |
        while read -r name version licence; do
            printf '==== %s %s (%s)\n\n' "$name" "${version#v}" "$licence"
            for file in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$name-${version#v}"/{LICEN[CS]E,COPYING}*; do
                if [[ -f $file ]]; then cat "$file" && echo; fi
            done
        done
}

# Prints `NAME VERSION LICENCE` for each crate that goes into a build for any platform.
all_crates() {
    cargo tree --manifest-path "$root/Cargo.toml" --locked --package adammc --edges normal,build --target all \
        --prefix none --no-dedupe --format '{p} {l}' | grep -v '^adammc' | sed 's/ (proc-macro)//' | sort -u
}

# The same for each package in the extension's bundles.
bundled_packages() {
    node "$root/editors/vscode/build.mjs" >&2
    sed -n 's/^==== \([^ ]*\) \([^ ]*\) (\(.*\))$/\1 \2 \3/p' "$root/editors/vscode/dist/NOTICES.txt"
}

# Evaluates an SPDX expression, in which old crates write `/` for `OR`.
is_permissive() {
    local word words condition=''
    read -ra words < <(sed 's/ WITH [^ )]*//g; s,/, OR ,g; s/[()]/ & /g' <<<"$1")
    for word in "${words[@]}"; do
        case $word in
            OR) condition+='||' ;;
            AND) condition+='&&' ;;
            [\(\)]) condition+=$word ;;
            *) if [[ $PERMISSIVE == *" $word "* ]]; then condition+=' 1 '; else condition+=' 0 '; fi ;;
        esac
    done
    ((condition))
}

# Reads such lines, and fails if one has a licence that is not permissive, or none.
refuse_licences() {
    local name version licence refused=''
    while read -r name version licence; do
        is_permissive "$licence" || refused+=$'\n'"  $name $version: ${licence:-no licence}"
    done
    [[ -z $refused ]] || fail "these cannot be shipped under MIT OR Apache-2.0:$refused"
}
