# shellcheck shell=bash
# Every earlier release and its commit. lib.sh includes this.

declare -A commit_of=([0.1.0]=808529a [0.2.0]=21a2732 [0.3.0]=db1592e [0.3.1]=25f1991 [0.3.2]=bce5041 [0.4.0]=08480cf [0.4.1]=0a4ba5a [0.4.2]=3eae8ee [0.4.3]=444106c [0.5.0]=b336401)

# find_releases FILE: sets the array $releases to those that have the file, oldest first.
find_releases() {
    local each entry
    need git git has git
    releases=()
    for each in $(printf '%s\n' "${!commit_of[@]}" | sort --version-sort); do
        entry=$(git ls-tree "${commit_of[$each]}" -- "$1")
        [[ -z $entry ]] || releases+=("$each")
    done
    ((${#releases[@]} > 0)) || die "no release has $1"
}

# released RELEASE FILE: prints the path of a copy of the file as that release had it.
released() {
    need git git has git
    git show "${commit_of[$1]}:$2" >"${work:?}/$1-${2##*/}"
    echo "$work/$1-${2##*/}"
}
