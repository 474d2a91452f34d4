#!/usr/bin/env bash
#   tests/run.sh                  builds everything, checks its format, and runs every test
#   tests/run.sh quick            every test but the browser's and those marked [Slow]
#   tests/run.sh --filter Night   the tests that `dotnet test` picks by that filter, building only the projects that can have one
# It installs what the chosen tests need where it can (Debian and Ubuntu). Tests start PostgreSQL, Redis and Chromium on first use.
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The slow ones first, so that the others fill the time beside them.
mapfile -t all < <({ printf '%s\n' Swarmdeck.{Browser,Server}.Tests; cd tests; printf '%s\n' *.Tests; } | awk '!seen[$0]++')
projects=("${all[@]}")
arguments=("$@")

# A project can have a match only if a name in the filter is in its sources. A filter that negates can match anything.
can_match() {
  local project=$1 filter=$2 names
  [[ $filter != *!* ]] || return 0
  names=$(sed -E 's/[A-Za-z]+ *[~=]//g' <<<"$filter" | tr '|&() ' '\n' | sed -E 's/\.+$//; s/.*\.//' | grep .)
  grep -rqiF --include='*.cs' --exclude-dir=obj "$names" "tests/$project"
}

choose() {
  case ${1:-} in
    quick) projects=("${all[@]:1}") arguments=(--filter 'Speed!=Slow') ;;
    --filter)
      projects=()
      for project in "${all[@]}"; do
        if can_match "$project" "${2:?--filter needs an expression}"; then projects+=("$project"); fi
      done
      [ ${#projects[@]} -gt 0 ] || { echo "No test has a name in '$2'."; exit 1; }
      ;;
  esac
}

chosen() { [[ " ${projects[*]} " =~ Swarmdeck\.($1)\.Tests ]]; }

install_missing() {
  local missing=() elevate=()
  if chosen 'Storage|Server|Browser' && [ -z "${SWARMDECK_TEST_POSTGRES:-}" ]; then
    command -v initdb >/dev/null || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
  fi
  if chosen 'Server|Browser'; then command -v redis-server >/dev/null || missing+=(redis-server); fi
  if chosen Browser && [ -z "${SWARMDECK_TEST_CHROMIUM:-}" ]; then
    command -v chromium chromium-browser google-chrome >/dev/null || missing+=(chromium)
  fi
  if chosen 'Files|FocalPlane'; then /usr/bin/python3 -c 'import astropy' 2>/dev/null || missing+=(python3-astropy); fi
  command -v node >/dev/null || missing+=(nodejs npm)
  [ ${#missing[@]} -gt 0 ] || return 0

  [ "$(id -u)" = 0 ] || elevate=(sudo)
  echo "Installing ${missing[*]}"
  { command -v apt-get && "${elevate[@]}" apt-get update -qq &&
    "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"; } >"$scratch/apt.log" 2>&1 ||
    { tail -n 5 "$scratch/apt.log"; echo "Could not install ${missing[*]}; the tests that need them will say so."; }
}

# A solution filter builds the chosen projects and what they refer to, in one go.
build() {
  local target=Dashboard.sln listed
  if [ ${#projects[@]} -lt ${#all[@]} ]; then
    target=$scratch/chosen.slnf
    listed=$(for project in "${projects[@]}"; do printf '"tests/%s/%s.csproj",' "$project" "$project"; done)
    echo "{\"solution\": {\"path\": \"$PWD/Dashboard.sln\", \"projects\": [${listed%,}]}}" >"$target"
  fi
  dotnet build "$target" -c Release -v quiet
}

run_tests() {
  local project=$1
  dotnet test "tests/$project/bin/Release/net10.0/$project.dll" --results-directory "$scratch/results" "${arguments[@]}" \
    -- RunConfiguration.TestSessionTimeout=1800000 >"$scratch/$project.log" 2>&1 || touch "$scratch/failed"
  grep -vE '^(VSTest version|Starting test execution|A total of|Test run for|No test matches|$)' "$scratch/$project.log" |
    tee -a "$scratch/tests.log" || true
}

# It takes a sixth of the whole run's processor time, so it runs at the lowest priority, whenever the tests wait for something.
check_format() {
  Configuration=Release nice -n 19 dotnet format Dashboard.sln --verify-no-changes --no-restore || touch "$scratch/failed"
}

# Whichever lane is free takes the next project.
lane() {
  for project in "${projects[@]}"; do
    if mkdir "$scratch/$project.taken" 2>/dev/null; then run_tests "$project"; fi
  done
}

choose "$@"
install_missing &
installing=$!
build
wait "$installing"

# The tests start dozens of short-lived processes, which these spare the profiling, recompiling and spinning that pay only in long ones.
export DOTNET_TieredPGO=0 DOTNET_TC_CallCountThreshold=0x400 DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0

# A young generation of 64 MB and no background collector trade memory, which the tests have, for processor time, which they lack.
export DOTNET_GCgen0size=0x4000000 DOTNET_gcConcurrent=0 DOTNET_gcServer=0

touch "$scratch/tests.log"
if [ $# = 0 ]; then check_format & fi
lane &
lane
wait

awk -F'[:,] *' '/^(Passed|Failed|Skipped)! +- Failed:/ { failed += $2; passed += $4; skipped += $6 }
  END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped; exit passed == 0 }' "$scratch/tests.log"
[ ! -e "$scratch/failed" ]
