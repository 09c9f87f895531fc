# What the scripts of this folder share. Each can run alone, from the root of the checkout, or under .ci/run.
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_UI_LANGUAGE=en
# No build server outlives a run.
export MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false

if [[ -z ${BILEVEL_CI_WORK:-} ]]; then
  BILEVEL_CI_WORK=$(mktemp -d)
  export BILEVEL_CI_WORK
  is_outermost=true
else
  is_outermost=false
fi
ROOT=$PWD
WORK=$BILEVEL_CI_WORK
TALLY=$WORK/tally
# The tool under test: by default the one that .ci/install installs.
BILEVEL=${BILEVEL:-$WORK/tool/bilevel}
touch "$TALLY"

# record PASSED FAILED LINE
record() {
  echo "$1 $2" >>"$TALLY"
  echo "$3"
}

# check TITLE COMMAND...: runs the command, which stops at its first failing step, and shows its output if it fails.
check() {
  local title=$1 start=$SECONDS log=$WORK/check.$BASHPID.log status
  shift
  (
    set -e
    "$@"
  ) >"$log" 2>&1 </dev/null
  status=$?
  if ((status == 0)); then
    record 1 0 "ok      $title ($((SECONDS - start)) s)"
  else
    tail -n 80 "$log"
    record 0 1 "FAILED  $title"
  fi
}

# exits CODE COMMAND...
exits() {
  local expected=$1 status=0
  shift
  "$@" || status=$?
  ((status == expected)) || { echo "exit code $status, not $expected: $*" >&2 && false; }
}

# holds FILE FILTER [ARGUMENTS OF JQ]: the JSON file meets a condition.
holds() {
  jq --exit-status "${@:3}" "$2" "$1" >/dev/null || { echo "not true: $2" && head -c 600 "$1" && false; }
}

# The outermost script ends with the count.
conclude() {
  $is_outermost || exit 0
  local passed=0 failed=0 good bad
  while read -r good bad; do
    ((passed += good, failed += bad))
  done <"$TALLY"
  rm -rf "$WORK"
  echo "$passed passed, $failed failed"
  exit $((failed > 0))
}
