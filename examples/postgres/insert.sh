#!/usr/bin/env bash
# Inserts readings, one JSON object a line on standard input, into the table of table.sql. Arguments go to psql.
# An id that has a row is passed over, so the same readings may come any number of times.
set -euo pipefail

statements() {
  cat <<'SQL'
\set ON_ERROR_STOP on
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
PREPARE add_reading (jsonb) AS
  INSERT INTO readings (id, node, user_number, time, counter, data, values, hydrophones, snr_db)
  SELECT id, node, "user", time, counter, decode(data, 'hex'), "values", hydrophones, snr_db
  FROM jsonb_to_record($1) AS reading (
    id text, node text, "user" integer, time timestamptz, counter integer, data text,
    "values" jsonb, hydrophones jsonb, snr_db numeric)
  ON CONFLICT (id) DO NOTHING;
-- A reading that is refused is reported, and must not hold up those behind it.
\set ON_ERROR_STOP off
SQL
  local quote="'" line
  while IFS= read -r line; do
    printf "EXECUTE add_reading('%s');\n" "${line//$quote/$quote$quote}"
  done
}

# Not a pipe, which would wait for the next reading before it ended with a psql that has failed.
exec psql --no-psqlrc --quiet "$@" < <(statements)
