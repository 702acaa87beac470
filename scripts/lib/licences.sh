# Prints the licences of the crates that are linked into the binaries. Source it after tools.sh.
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
