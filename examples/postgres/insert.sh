#!/usr/bin/env bash
# Inserts readings, one JSON object a line on standard input, into the table of table.sql. With --positions first, it
# inserts positions into the table of positions-table.sql. Other arguments go to psql.
# An id that has a row is passed over, so the same records may come any number of times.
set -euo pipefail

add_reading() {
  cat <<'SQL'
PREPARE add_row (jsonb) AS
  INSERT INTO readings (id, node, user_number, time, counter, data, values, hydrophones, snr_db)
  SELECT id, node, "user", time, counter, decode(data, 'hex'), "values", hydrophones, snr_db
  FROM jsonb_to_record($1) AS reading (
    id text, node text, "user" integer, time timestamptz, counter integer, data text,
    "values" jsonb, hydrophones jsonb, snr_db numeric)
  ON CONFLICT (id) DO NOTHING;
SQL
}

add_position() {
  cat <<'SQL'
PREPARE add_row (jsonb) AS
  INSERT INTO positions (id, node, user_number, time, east_m, north_m, depth_m, depth_estimated, latitude, longitude,
    error_m, hydrophones)
  SELECT * FROM jsonb_to_record($1) AS fields (
    id text, node text, "user" integer, time timestamptz, east_m float8, north_m float8, depth_m float8,
    depth_estimated boolean, latitude float8, longitude float8, error_m float8, hydrophones jsonb)
  ON CONFLICT (id) DO NOTHING;
SQL
}

positions=false
if [ "${1-}" = --positions ]; then
  positions=true
  shift
fi

statements() {
  cat <<'SQL'
\set ON_ERROR_STOP on
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SQL
  if $positions; then add_position; else add_reading; fi
  # A record that is refused is reported, and must not hold up those behind it.
  printf '%s\n' '\set ON_ERROR_STOP off'
  local quote="'" line
  while IFS= read -r line; do
    printf "EXECUTE add_row('%s');\n" "${line//$quote/$quote$quote}"
  done
}

# Not a pipe, which would wait for the next record before it ended with a psql that has failed.
exec psql --no-psqlrc --quiet "$@" < <(statements)
