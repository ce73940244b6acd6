#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, and uses it as a stranger would.
# The tarball holds the working tree; the git URL holds the last commit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
server=

stop_server() {
  [ -z "$server" ] || { kill "$server" 2>/dev/null && wait "$server"; } || true
  server=
}
trap 'stop_server; rm -rf "$scratch"' EXIT

check_library() {
  cp "$root/scripts/consumer.mts" .
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --skipLibCheck \
    --typeRoots "$root/node_modules/@types" --types node consumer.mts
  node consumer.mjs "$1" | cmp - result.json
}

check_files() {
  local tables=node_modules/dayahead/examples/tutorial dayahead=node_modules/.bin/dayahead
  $dayahead import $tables/orders.csv $tables/lines.csv --day 2026-06-17 --out day.json
  $dayahead clear day.json --out day-result.json
  $dayahead report day.json day-result.json prices --format csv | grep '^BE,,21,.*,140,140' >/dev/null
  # Written and read back, so that both workbook libraries load. This report happens to be a table of zones.
  $dayahead report day.json day-result.json base-peak --out zones.xlsx
  $dayahead import zones.xlsx --day 2026-06-17 | grep '"id":"NL"' >/dev/null
  $dayahead view $tables/orders.csv $tables/lines.csv day-result.json --day 2026-06-17 --out day.html
  grep -q '"id":"BE"' day.html
}

check_service() {
  local port url id
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => s.close(console.log(`${s.address().port}`)))')
  url=http://127.0.0.1:$port
  env -u REDIS_URL HOST=127.0.0.1 PORT="$port" DATA_DIR="$PWD/data" node_modules/.bin/dayahead serve >serve.log 2>&1 &
  server=$!
  local curl=(curl --silent --fail --noproxy '*' --max-time 30)
  poll() {
    for _ in $(seq 120); do "${curl[@]}" "$1" | grep "$2" >/dev/null && return || sleep 0.5; done
    echo "No $2 from $1" && cat serve.log && return 1
  }
  poll "$url/readyz" .
  id=$("${curl[@]}" -H 'content-type: application/json' --data-binary "@$1" "$url/v1/sessions" |
    node -p 'JSON.parse(fs.readFileSync(0, "utf8")).id')
  poll "$url/v1/sessions/$id" '"status":"completed"'
  "${curl[@]}" "$url/v1/sessions/$id/result" | cmp - result.json
  for path in / /docs /openapi.json; do "${curl[@]}" --show-error --location --output /dev/null "$url$path"; done
  stop_server
}

check_install() {
  local example=node_modules/dayahead/examples/two-zones.json
  cd "$(mktemp -d -p "$scratch")"
  echo '{"private": true}' >package.json
  npm install --no-audit --no-fund --prefer-offline --loglevel=error "$1"
  node_modules/.bin/dayahead clear "$example" >result.json
  node_modules/.bin/dayahead verify "$example" result.json
  node_modules/.bin/dayahead view "$example" result.json --out map.html
  grep -q '"id":"North"' map.html
  check_files
  check_library "$example"
  check_service "$example"
  echo "ok: $1"
}

(cd "$root" && npm pack --silent --pack-destination "$scratch" >/dev/null)
check_install "$scratch"/dayahead-*.tgz
check_install "git+file://$root#$(git -C "$root" rev-parse HEAD)"
