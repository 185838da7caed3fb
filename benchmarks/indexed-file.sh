#!/usr/bin/env bash
# Indexes a generated CSV file on two keys, beside SQLite importing and indexing it, and times
# `isam find` through bin/isam and through `java -jar`.
# A ratio above 1 means that bin/isam is faster. docs/indexed-files.md has the results.
#
#   benchmarks/indexed-file.sh [MEGABYTES]
#
# Needs sqlite3, target/isam4j-cli.jar, and three times the file's size free in $TMPDIR.
set -euo pipefail
export LC_ALL=C
here=$(cd "$(dirname "$0")" && pwd)
megabytes=${1:-2000}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

export ISAM_OPTS=-Xmx128m XDG_CACHE_HOME=$work/cache
isam() { "$here/../bin/isam" "$@"; }
plain_isam() { "${JAVA_HOME:+$JAVA_HOME/bin/}java" -Xmx128m -jar "$here/../target/isam4j-cli.jar" "$@"; }

# Runs a command, and prints the milliseconds that it took.
milliseconds() {
  local start=${EPOCHREALTIME/./}
  "$@" >output || return
  echo $(((${EPOCHREALTIME/./} - start) / 1000))
}
median() { sort -n "$1" | awk '{ all[NR] = $1 } END { print all[int((NR + 1) / 2)] }'; }
ratio() { awk "BEGIN { printf \"%.2f\", $1 / $2 }"; }
same() { [ "$2" = "$3" ] || { echo "$1: isam has $2, SQLite has $3" >&2; exit 1; }; }

java "$here/OrdersCsv.java" orders.csv "$megabytes"
isam --version >/dev/null # The first run makes the archive of shared classes.
sync

# SQLite at its best: no journal, one sync, indexes after the import, a sorter on every core, and
# as much cache as isam has heap.
cat >import.sql <<SQL
PRAGMA journal_mode = OFF;
PRAGMA cache_size = -131072;
PRAGMA threads = $(getconf _NPROCESSORS_ONLN);
CREATE TABLE orders (id INTEGER, email TEXT, day TEXT, amount REAL, city TEXT, note TEXT);
BEGIN;
.import --csv --skip 1 orders.csv orders
CREATE INDEX by_id ON orders (id);
CREATE INDEX by_email ON orders (email);
COMMIT;
SQL
sqlite_ms=$(milliseconds sqlite3 -bail orders.db <import.sql)
isam_ms=$(milliseconds isam index orders.csv --key id:number --key email)

query() { sqlite3 orders.db "$1"; }
rows=$(query 'SELECT count(*) FROM orders')
same rows "$(isam find orders.csv email --all --count)" "$rows"
same range "$(isam find orders.csv id --from 2e11 --to 3e11 --count)" \
  "$(query 'SELECT count(*) FROM orders WHERE id BETWEEN 2e11 AND 3e11')"

rounds=$((megabytes < 100 ? 3 : 21)) # A tiny file only checks that all this works.
for round in $(seq $rounds); do
  email=$(query "SELECT email FROM orders WHERE rowid = $((rows * round / rounds))")
  milliseconds plain_isam find orders.csv email "$email" >>plain.ms
  milliseconds isam find orders.csv email "$email" >>find.ms
  same "$email" "$(tail -n +2 output | cut -d, -f1)" \
    "$(query "SELECT id FROM orders WHERE email = '$email' ORDER BY rowid")"
done

cat <<RESULT
$megabytes MB, $rows rows
isam index       $isam_ms ms, $(du -sm orders.csv.isam | cut -f1) MiB
sqlite3          $sqlite_ms ms, $(du -sm orders.db | cut -f1) MiB
  ratio          $(ratio "$sqlite_ms" "$isam_ms")
isam find        $(median find.ms) ms
java -jar, find  $(median plain.ms) ms
  ratio          $(ratio "$(median plain.ms)" "$(median find.ms)")
RESULT
