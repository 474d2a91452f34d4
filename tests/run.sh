#!/usr/bin/env bash
#   tests/run.sh                  builds everything, checks its format, and runs every test
#   tests/run.sh quick            every test but the browser's, the hardware's and those marked [Slow]
#   tests/run.sh --filter Night   the tests that match a filter in the syntax of `dotnet test`, building only the projects that can have one
# It installs what the chosen tests need where it can (Debian and Ubuntu). Tests start PostgreSQL, Redis and Chromium on first use.
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

# A run is dozens of short-lived processes, which these spare the profiling, recompiling and spinning that pay only in long ones.
export DOTNET_TieredPGO=0 DOTNET_TC_CallCountThreshold=0x400 DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0

# Mapping each compiled method twice, so that no page is both writable and executable, is a fifth of what starting a server costs.
export DOTNET_EnableWriteXorExecute=0

# These trade memory, which the tests have, for processor time, which they lack: a young generation of 64 MB, no background collector,
# and buffers of up to 2 MB in the young generation, or opening thousands of damaged files would set off as many full collections.
export DOTNET_GCgen0size=0x4000000 DOTNET_gcConcurrent=0 DOTNET_gcServer=0 DOTNET_GCLOHThreshold=0x200000

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The slow ones first, so that the others fill the time beside them.
mapfile -t all < <({ printf '%s\n' Swarmdeck.{Hardware,Browser,Server,Fleet}.Tests; cd tests; printf '%s\n' *.Tests; } | awk '!seen[$0]++')
projects=("${all[@]}")
filter=()

# A project can have a match only if a name in the filter is in its sources. A filter that negates can match anything.
can_match() {
  local project=$1 filter=$2 names
  [[ $filter != *!* ]] || return 0
  names=$(sed -E 's/[A-Za-z]+ *[~=]//g' <<<"$filter" | tr '|&() ' '\n' | sed -E 's/\.+$//; s/.*\.//' | grep .)
  grep -rqiF --include='*.cs' --exclude-dir=obj "$names" "tests/$project"
}

choose() {
  case ${1:-} in
    '') ;;
    quick) projects=("${all[@]:2}") filter=(-trait- Speed=Slow) ;;
    --filter)
      projects=() filter=(-filterVSTest "${2:?--filter needs an expression}")
      for project in "${all[@]}"; do
        if can_match "$project" "$2"; then projects+=("$project"); fi
      done
      [ ${#projects[@]} -gt 0 ] || { echo "No test has a name in '$2'."; exit 1; }
      ;;
    *) echo "Usage: tests/run.sh [quick | --filter EXPRESSION]"; exit 2 ;;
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
    command -v chromium-headless-shell chromium chromium-browser google-chrome >/dev/null || missing+=(chromium-headless-shell)
  fi
  if chosen 'Files|FocalPlane|Programmes'; then /usr/bin/python3 -c 'import astropy' 2>/dev/null || missing+=(python3-astropy); fi
  if chosen Browser; then { command -v jq && command -v curl; } >/dev/null || missing+=(jq curl); fi
  if chosen 'Hardware|Browser'; then /usr/bin/python3 -c 'import websocket' 2>/dev/null || missing+=(python3-websocket); fi
  if chosen Fleet; then /usr/bin/python3 -c 'import paho.mqtt' 2>/dev/null || missing+=(python3-paho-mqtt); fi
  command -v node >/dev/null || missing+=(nodejs npm)
  [ ${#missing[@]} -gt 0 ] || return 0

  [ "$(id -u)" = 0 ] || elevate=(sudo)
  echo "Installing ${missing[*]}"
  { command -v apt-get && "${elevate[@]}" apt-get update -qq &&
    { apt-cache show chromium-headless-shell >/dev/null || missing=("${missing[@]%-headless-shell}"); } &&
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

# A test project is a program. `dotnet test` would start five more for each, only to pass on its results.
run_tests() {
  local project=$1 log=$scratch/$1.log
  if timeout --foreground 30m \
    dotnet "tests/$project/bin/Release/net10.0/$project.dll" -noLogo -noColor "${filter[@]}" >"$log" 2>&1; then
    sed -n '/\[SKIP\]$/,+1p; / Total: [1-9]/p' "$log"
  else
    cat "$log"
    echo "$project failed."
    touch "$scratch/failed"
  fi
}

# The build fails on every analyzer and style rule, which leaves white space and the order of usings. Those need no compilation, so all
# the code goes into one bare project. Given the solution, the formatter would spend minutes compiling and analyzing it again.
check_format() {
  local project=$scratch/format/everything.csproj
  mkdir "$scratch/format"
  cat >"$project" <<END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <ItemGroup><Compile Include="$PWD/**/*.cs" Exclude="$PWD/**/bin/**;$PWD/**/obj/**;$PWD/artifacts/**" /></ItemGroup>
  <Target Name="DropAnalyzers" BeforeTargets="CoreCompile"><ItemGroup><Analyzer Remove="@(Analyzer)" /></ItemGroup></Target>
</Project>
END
  nice -n 19 dotnet format "$project" --verify-no-changes --diagnostics IMPORTS || touch "$scratch/failed"
  deploy/check.sh || touch "$scratch/failed"
}

# Runs each of these projects that no other lane has taken.
lane() {
  local project
  for project in "$@"; do
    if mkdir "$scratch/$project.taken" 2>/dev/null; then run_tests "$project"; fi
  done
}

choose "$@"
install_missing &
installing=$!
build
wait "$installing"

# The hardware's tests mostly wait for robots at true speed. A third lane for the rest would only make them all poll for longer.
if [ $# = 0 ]; then check_format & fi
if chosen Hardware; then
  run_tests Swarmdeck.Hardware.Tests &
  projects=("${projects[@]:1}")
fi
lane "${projects[@]}" &
lane "${projects[@]:1}"
wait

cat "$scratch"/*.Tests.log | awk -F'[:,] *' '/ Total: [0-9]+, Errors:/ { passed += $2 - $6 - $8 - $10; failed += $4 + $6; skipped += $8 }
  END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped; exit passed == 0 }'
[ ! -e "$scratch/failed" ]
