#!/usr/bin/env bash
# install.sh install|uninstall BUILT...: copies the built programs and manual pages, the pipeline and
# the docs to $WORM_DESTDIR$WORM_PREFIX, or removes the same files.
set -euo pipefail

action=$1
shift
# Not every shell expands the tilde in PREFIX=~/.local.
prefix=${WORM_DESTDIR/#\~\//$HOME/}${WORM_PREFIX/#\~\//$HOME/}

# place MODE FILE FOLDER: installs one file into a folder under the prefix, or removes it.
place() {
    if [[ $action == install ]]; then
        install -D -p -m "$1" -t "$prefix/$3" -- "$2"
    else
        rm -f -- "$prefix/$3/${2##*/}"
    fi
}

# place_trees FOLDER SOURCE...: installs or removes whole source folders, but for their C files.
place_trees() {
    local folder=$1 source file
    for source in "${@:2}"; do
        [[ -e $source ]] || continue
        while IFS= read -r -d '' file; do
            place "$([[ -x $file ]] && echo 755 || echo 644)" "$file" "$folder/$(dirname "$file")"
        done < <(find "$source" -type f ! -name '*~' ! -name '*.[ch]' -print0)
    done
    if [[ $action == uninstall && -d $prefix/$folder ]]; then
        find "$(realpath -- "$prefix/$folder")" -depth -type d -empty -delete
    fi
}

for file in "$@"; do
    case $file in
    *.1) place 644 "$file" share/man/man1 ;;
    *) place 755 "$file" bin ;;
    esac
done
place_trees share/wormcorr pipeline/dag pipeline/report plots runs
place_trees share/doc/wormcorr README.md CITATION.cff docs
echo "wormcorr: ${action}ed under $prefix" >&2
