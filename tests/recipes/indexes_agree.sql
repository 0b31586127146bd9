-- Prints t for each partial index that gives the same number of rows as a scan of its table.
SET enable_seqscan = off;
SELECT format('SELECT (SELECT count(*) FROM %1$s WHERE %2$s) = (SELECT count(*) FILTER (WHERE %2$s) FROM %1$s)',
              indrelid::regclass, pg_get_expr(indpred, indrelid))
FROM pg_index WHERE indpred IS NOT NULL \gexec
