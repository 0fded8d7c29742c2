# What a scenario may call. Usage: bash commands.sh SCENARIO, in an empty folder, with NODE and INCLEAN set.
git init -q .
put() { mkdir -p "$(dirname "$1")" && cat >"$1"; }
db() {
  "$NODE" -e 'const [command, ...files] = process.argv.slice(1);
    console.log(JSON.stringify(files.map((file) => ({ directory: process.cwd(), file, command: `${command} -c ${file}` }))))' \
    -- "$@" >compile_commands.json
}
inclean() { "$NODE" "$INCLEAN" "$@"; }
fix() {
  git add -A 2>/dev/null
  inclean fix "$@" || bad "fix failed"
  git --no-pager diff -U2
}
bad() {
  echo "WRONG: $*"
  exit 1
}
unsound() { bad "the scenario itself is broken"; }
source "$1"
exit 0
