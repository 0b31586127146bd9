#!/usr/bin/env bash
# A table partitioned over two other servers, reached through postgres_fdw on their private sockets.
source "$(dirname "$0")/../support/lib.sh"

serve_extension main
coordinator=$PGHOST
sql -c 'CREATE EXTENSION postgres_fdw' -c 'CREATE TABLE cards (id bigint, number text) PARTITION BY HASH (id)'
for shard in 0 1; do
    start_server "shard$shard" log_statement=all
    sql -c 'CREATE EXTENSION luhn_ext' -c 'CREATE TABLE cards (id bigint, number text)'
    sql --host "$coordinator" <<SQL
CREATE SERVER shard$shard FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$PGHOST', batch_size '1000');
CREATE USER MAPPING FOR CURRENT_USER SERVER shard$shard;
CREATE FOREIGN TABLE cards_$shard PARTITION OF cards FOR VALUES WITH (MODULUS 2, REMAINDER $shard)
    SERVER shard$shard OPTIONS (table_name 'cards');
SQL
done
PGHOST=$coordinator
sql -c "INSERT INTO cards SELECT g, CASE g % 4 WHEN 0 THEN g || 'x' ELSE luhn_append(g) END FROM generate_series(1, 10000) AS g"

query='SELECT count(*) FROM cards WHERE luhn_valid(number)'
shipped() { sql -c "EXPLAIN VERBOSE $query" | grep -c 'Remote SQL: .*luhn_valid'; }
expect "without the server option, luhn_valid runs locally" 0 "$(shipped)"
expect "and the count is right" 7500 "$(sql -c "$query")"

sql -c "ALTER SERVER shard0 OPTIONS (extensions 'luhn_ext')" -c "ALTER SERVER shard1 OPTIONS (extensions 'luhn_ext')"
expect "with it, luhn_valid is in the remote SQL of both" 2 "$(shipped)"
expect "and the count is right" 7500 "$(sql -c "$query")"
expect "also when the servers do the counting" 7500 "$(sql -c 'SET enable_partitionwise_aggregate = on' -c "$query")"
for shard in 0 1; do
    expect_that "shard$shard ran luhn_valid" grep -q 'WHERE.*luhn_valid' "$work/shard$shard/log"
    expect "shard$shard holds some of the rows" t "$(sql --host "$work/shard$shard" -c 'SELECT count(*) BETWEEN 4000 AND 6000 FROM cards')"
done

# Rows 4, 8, 12 and so on are bad. ANALYZE samples the remote tables, and the estimate follows.
sql -c 'ANALYZE cards_0, cards_1'
for option in "SET extensions 'luhn_ext'" "DROP extensions"; do
    sql -c "ALTER SERVER shard0 OPTIONS ($option)" -c "ALTER SERVER shard1 OPTIONS ($option)"
    expect_match "about 7,500 rows are expected, not a third, after $option" '^Append .* rows=(6[5-9]|7[0-9]|8[0-4])[0-9]{2} ' \
        "$(sql -c 'EXPLAIN SELECT id FROM cards WHERE luhn_valid(number)')"
done
