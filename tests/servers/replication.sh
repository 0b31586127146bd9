#!/usr/bin/env bash
# Logical replication between two servers: the row filter of docs/several-servers.md, and the WARNING in a worker.
source "$(dirname "$0")/../support/lib.sh"

serve_extension publisher wal_level=logical
((major >= 15)) || die "row filters need PostgreSQL 15"
publisher=$PGHOST
block several-servers 'CREATE PUBLICATION' | sql
expect_session "a row filter refuses the function itself" \
    "CREATE PUBLICATION direct FOR TABLE payments WHERE (luhn_valid(number)) ==> ERROR 0A000"
expect_session "a filter on the generated column stops updates, if they are published" \
    BEGIN "CREATE PUBLICATION everything FOR TABLE payments WHERE (is_valid)" "UPDATE payments SET id = id ==> ERROR 42P10"
sql -c "INSERT INTO payments VALUES (0, '18'), (-1, '19')"

start_server subscriber
sql -c 'CREATE EXTENSION luhn_ext' \
    -c "CREATE TABLE payments (id bigint PRIMARY KEY, number text CHECK (NOT luhn_valid(number, 'visa')))" \
    -c 'SET client_min_messages = warning' \
    -c "CREATE SUBSCRIPTION copy CONNECTION 'host=$publisher user=postgres' PUBLICATION valid_payments"
wait_until is_true "SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel"
warnings() { as_server grep -c 'WARNING: .* read as an alphabet' "$PGHOST/log"; }
after_copy=$(warnings)

sql --host "$publisher" -c 'INSERT INTO payments SELECT g, g FROM generate_series(10, 1009) AS g' \
    -c 'UPDATE payments SET id = id' -c "INSERT INTO payments VALUES (2000, '3749')"
wait_until is_true 'SELECT max(id) = 2000 FROM payments'
valid_rows="SELECT count(*), sum(id) FROM payments"
expect "the subscriber gets just the valid rows" "$(sql --host "$publisher" -c "$valid_rows WHERE luhn_valid(number)")" "$(sql -c "$valid_rows")"
expect "the worker warns once for a hundred rows" $((after_copy + 1)) "$(warnings)"

# docs/upgrading.md warns of this.
sql --host "$publisher" -c "CREATE DOMAIN number AS text; CREATE TABLE kept (n number); INSERT INTO kept VALUES ('19')" \
    -c 'ALTER DOMAIN number ADD CHECK (luhn_valid(VALUE)) NOT VALID; ALTER PUBLICATION valid_payments ADD TABLE kept'
sql -c 'CREATE DOMAIN number AS text; CREATE TABLE kept (n number); ALTER DOMAIN number ADD CHECK (luhn_valid(VALUE)) NOT VALID' \
    -c 'ALTER SUBSCRIPTION copy REFRESH PUBLICATION'
wait_until as_server grep -q 'value for domain .*number violates' "$PGHOST/log"
expect "a row that is kept under a domain's CHECK stops a subscriber that has it too" '' "$(sql -c 'TABLE kept')"
sql -c 'ALTER DOMAIN number DROP CONSTRAINT number_check'
wait_until is_true 'SELECT count(*) = 1 FROM kept'
passed "it goes on once that CHECK is dropped"
