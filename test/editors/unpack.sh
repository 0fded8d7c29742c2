#!/usr/bin/env bash
# Usage: unpack.sh SUITE FOLDER PACKAGE...
# Unpacks editors from another Debian suite into FOLDER, with their libraries, and writes launchers to FOLDER/bin.
# It uses the mirror that apt is configured with, installs nothing, and needs no root.
set -euo pipefail
suite=$1
mkdir -p "$2"
folder=$(realpath "$2")
shift 2
root=$folder/root
state=$folder/apt

# shellcheck disable=SC2016 # apt expands this.
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
if [[ -z $mirror ]]; then
  echo "apt knows no mirror of Debian: this needs a Debian system, after 'apt-get update'" >&2
  exit 2
fi

# With an empty list of installed packages, apt fetches every library, the C library too.
rm -rf "$root" "${folder:?}/bin"
mkdir -p "$root" "$folder/bin" "$state"/{lists/partial,archives/partial,empty}
: >"$state/status"
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
apt=(
  apt-get -qq
  -o "Dir::Etc::SourceList=$state/sources.list" -o "Dir::Etc::SourceParts=$state/empty"
  -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
)
"${apt[@]}" update --error-on=any
"${apt[@]}" install --yes --download-only --no-install-recommends "$@"
for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
rm -rf "$state"

# The suite's own loader runs each editor. Unlike LD_LIBRARY_PATH, that does not reach the programs that it starts.
loader=$(find "$root/usr/lib" -type f -name 'ld-linux*.so.*' -print -quit)
libraries=$(dirname "$loader")

# Usage: launcher NAME PROGRAM [VARIABLE=VALUE...] -- [ARGUMENT...]
launcher() {
  local file=$folder/bin/$1 program=$2 settings=()
  shift 2
  while [[ $1 != -- ]]; do settings+=("$1") && shift; done
  shift
  local words=(env "${settings[@]}" "$loader" --library-path "$libraries" --argv0 "$program" "$program" "$@")
  printf '#!/usr/bin/env bash\nexec %s "$@"\n' "${words[*]@Q}" >"$file"
  chmod +x "$file"
}

if [[ -x $root/usr/bin/nvim ]]; then
  launcher nvim "$root/usr/bin/nvim" \
    "VIMRUNTIME=$root/usr/share/nvim/runtime" "LUA_CPATH=$libraries/lua/5.1/?.so" \
    -- --cmd "set runtimepath+=$root/usr/lib/nvim"
fi
if [[ -x $root/usr/bin/emacs-nox ]]; then
  # Emacs would compile natively in a copy of itself, which it starts without the loader.
  data=$(echo "$root"/usr/share/emacs/[0-9]*)
  launcher emacs "$root/usr/bin/emacs-nox" \
    "EMACSLOADPATH=$data/lisp" "EMACSDATA=$data/etc" "EMACSDOC=$data/etc" \
    "EMACSPATH=$(echo "$root"/usr/libexec/emacs/*/*)" \
    -- --dump-file "$(echo "$root"/usr/libexec/emacs/*/*/*.pdmp)" --no-site-file \
    --eval '(setq native-comp-jit-compilation nil native-comp-enable-subr-trampolines nil)' \
    --eval "(setq package-directory-list '(\"$root/usr/share/emacs/site-lisp/elpa-src\"))"
fi
