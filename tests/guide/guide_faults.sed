# Plants faults in docs/cards-in-text.md, so that guide.sh can see each check of guide.py fail.

# Step 1 searches only some tables.
s/-Xq --csv/& -v tables=tickets/
# Step 2 quotes its function with a bare pair of dollars.
s/\$function\$/$$/
# Step 3 neither computes the derived values again nor cleans them.
s/public\.luhn_clean_cards\(left\(t\.body, 40\), support\.keep\(\)\)/left(t.snippet, 40)/
s/to_tsvector\('english', coalesce\(t\.body, ''\)\)/t.v/
# It forgets an audit column that had no hits, and the text of statements.
/t\.old_row :=/d
/t\.client_query :=/d
# It removes keys from a JSON array too.
s/jsonb_typeof\(copy\) = 'object'/jsonb_typeof(copy) <> 'null'/
# Step 4 lets a function change a key, and a policy hide rows.
s/IF unsafe IS NOT NULL/IF false/
s/ SET row_security = off AS/ AS/
# It fails on json that jsonb rejects, and shows full-width digits.
s/EXCEPTION WHEN OTHERS THEN RETURN to_jsonb/EXCEPTION WHEN division_by_zero THEN RETURN to_jsonb/
s/\\uFF10-\\uFF19//
# Step 5 does not wait for autovacuum, bounds each lock and not their sum, and locks the audit table first. Its triggers fire late.
/IN SHARE UPDATE EXCLUSIVE MODE/d
s/statement_timeout = '400ms';/lock_timeout = '400ms'; LOCK support.audit IN SHARE MODE;/
s/"!clean"/clean/
# Step 6 updates no row of its audit table, and says nothing of it.
s/^CALL .*UPDATE support\.audit .*//
s/^SELECT count\(\*\) AS rows_left .*//
# It passes on an error as it is.
s/RAISE '%', public\.luhn_clean_cards\(SQLERRM\)[^;]*/RAISE/
# Step 7 ignores what it found.
s/test -z "\$found"/test -z ""/
