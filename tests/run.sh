#!/usr/bin/env bash
# Builds everything, checks its format and runs every test. Installs what the tests need where it can (Debian and Ubuntu), and
# runs a PostgreSQL of its own on loopback; tests of the cluster start their own Redis.
# Arguments go to `dotnet test`, as in: tests/run.sh --filter Night
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

scratch=$(mktemp -d)
chmod 755 "$scratch"
postgres_bin() { { pg_config --bindir; ls -d /usr/lib/postgresql/*/bin; } 2>/dev/null | while read -r bin; do [ -x "$bin/initdb" ] && echo "$bin"; done | tail -n 1; }
# PostgreSQL refuses to run as root.
as_postgres() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }
finish() {
  [ ! -f "$scratch/pg/postmaster.pid" ] || as_postgres "$(postgres_bin)/pg_ctl" -D "$scratch/pg" -m immediate stop >/dev/null
  rm -rf "$scratch"
}
trap finish EXIT

install_missing() {
  local missing=() elevate=()
  [ -n "${SWARMDECK_TEST_POSTGRES:-}$(postgres_bin || true)" ] || missing+=(postgresql)
  [ -n "${SWARMDECK_TEST_CHROMIUM:-}" ] || command -v chromium chromium-browser google-chrome >/dev/null || missing+=(chromium)
  command -v redis-server >/dev/null || missing+=(redis-server)
  command -v node >/dev/null || missing+=(nodejs npm)
  /usr/bin/python3 -c 'import astropy' 2>/dev/null || missing+=(python3-astropy)
  [ ${#missing[@]} -gt 0 ] || return 0

  [ "$(id -u)" = 0 ] || elevate=(sudo)
  echo "Installing ${missing[*]}"
  { command -v apt-get && "${elevate[@]}" apt-get update -qq &&
    "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"; } >"$scratch/apt.log" 2>&1 ||
    { tail -n 5 "$scratch/apt.log"; echo "Could not install ${missing[*]}; the tests that need them will say so."; }
}

start_postgres() {
  local bin port
  bin=$(postgres_bin || true)
  [ -z "${SWARMDECK_TEST_POSTGRES:-}" ] && [ -n "$bin" ] || return 0
  port=$((20000 + RANDOM % 10000))
  mkdir "$scratch/pg"
  od -An -N16 -tx1 /dev/urandom | tr -d ' \n' >"$scratch/password"
  [ "$(id -u)" != 0 ] || chown postgres "$scratch/pg"
  as_postgres "$bin/initdb" -D "$scratch/pg" -U swarmdeck -E UTF8 --locale=C --auth=scram-sha-256 --pwfile="$scratch/password" --no-sync >/dev/null
  as_postgres "$bin/pg_ctl" -D "$scratch/pg" -l "$scratch/pg/log" -w start \
    -o "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off -c max_connections=300" >/dev/null
  SWARMDECK_TEST_POSTGRES="Host=127.0.0.1;Port=$port;Username=swarmdeck;Password=$(cat "$scratch/password")"
  export SWARMDECK_TEST_POSTGRES
}

install_missing &
installing=$!
dotnet build Dashboard.sln -c Release -v quiet
wait "$installing"
start_postgres

# The tests start dozens of short-lived processes, which these spare the profiling and the spinning that pay only in long ones.
export DOTNET_TieredPGO=0 DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0

run_tests() {
  local project=$1
  dotnet test "tests/$project/bin/Release/net10.0/$project.dll" --results-directory "$scratch/results" "${arguments[@]}" \
    -- RunConfiguration.TestSessionTimeout=1800000 >"$scratch/$project.log" 2>&1 || touch "$scratch/failed"
  grep -vE '^(VSTest version|Starting test execution|A total of|Test run for|No test matches|$)' "$scratch/$project.log" |
    tee -a "$scratch/tests.log" || true
}

check_format() {
  [ ${#arguments[@]} -gt 0 ] || Configuration=Release dotnet format Dashboard.sln --verify-no-changes --no-restore || touch "$scratch/failed"
}

# Two lanes, each beginning with one of the two slow projects. Whichever is free takes the next job.
lane() {
  for job in Swarmdeck.Browser.Tests Swarmdeck.Server.Tests format $(cd tests && echo *.Tests); do
    mkdir "$scratch/$job.taken" 2>/dev/null || continue
    if [ "$job" = format ]; then check_format; else run_tests "$job"; fi
  done
}

arguments=("$@")
touch "$scratch/tests.log"
lane &
lane
wait

awk -F'[:,] *' '/^(Passed|Failed|Skipped)! +- Failed:/ { failed += $2; passed += $4; skipped += $6 }
  END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' "$scratch/tests.log"
[ ! -e "$scratch/failed" ]
