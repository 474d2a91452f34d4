# Starts a practice server for the tutorials, unless this shell has one. Read it into bash or zsh:  . examples/practice.sh
# Its store is in a new temporary folder, so nothing of yours is touched. End it with:  kill $PRACTICE_PID

export SERVER=${SWARMDECK_URLS:-http://127.0.0.1:5080}

# api ROUTE [CURL OPTIONS] calls the server as its administrator. With -d or --data-binary, that is a POST.
api() {
  local route=$1 answer
  shift
  if answer=$(curl -sS --fail-with-body -H "Authorization: Bearer $SWARMDECK_ADMIN_TOKEN" "$SERVER/api/v1/$route" "$@"); then
    printf '%s\n' "$answer"
  else
    jq -r .detail <<<"$answer" >&2
    return 1
  fi
}

# finish reads a task as JSON, waits until it is over, and says how it ended. It fails unless the task succeeded.
finish() {
  local task
  task=$(cat)
  while [ "$(jq .finished <<<"$task")" = false ]; do
    task=$(api "tasks/$(jq -r .id <<<"$task")?waitS=60")
  done
  jq -r '[.state, .detail] | map(values) | join(": ")' <<<"$task"
  [ "$(jq -r .state <<<"$task")" = succeeded ]
}

if ! kill -0 "${PRACTICE_PID:-none}" 2>/dev/null; then
  PRACTICE=$(mktemp -d)
  SWARMDECK_ADMIN_TOKEN=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
  export SWARMDECK_ADMIN_TOKEN
  : >"$PRACTICE/log"
  SWARMDECK_DATABASE='' swarmdeck serve --urls "$SERVER" --data "$PRACTICE/data" >>"$PRACTICE/log" 2>&1 &
  PRACTICE_PID=$!
  while kill -0 "$PRACTICE_PID" 2>/dev/null && ! grep -q 'sign-in?token=' "$PRACTICE/log"; do sleep 1; done
fi

# The sign-in link, or else why the server did not start.
grep 'sign-in?token=' "$PRACTICE/log" || { cat "$PRACTICE/log"; false; }
