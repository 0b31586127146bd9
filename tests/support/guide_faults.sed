# Plants faults in docs/cards-in-text.md, so that tests/guide.sh can see each check of tests/guide.py fail.

# Step 1 searches only some tables.
s/--csv -v rule=clean/& -v tables=tickets/
# Step 2 quotes its function with a bare pair of dollars.
s/\$function\$/$$/
# Step 3 does not compute the derived values again.
s/left\(t\.body, 40\)/t.snippet/
s/to_tsvector\('english', coalesce\(t\.body, ''\)\)/t.v/
# It forgets an audit column that had no hits, and the text of statements.
/t\.old_row :=/d
/t\.client_query :=/d
# It removes keys from a JSON array too, and drops values that hold no card.
s/jsonb_typeof\(copy\) = 'object'/jsonb_typeof(copy) <> 'null'/
s/IF support\.has_card\(t\.v(::text)?\)/IF true/
# It lets a policy hide rows.
s/ SET row_security = off AS/ AS/
# Step 4 shows full-width digits.
s/\\uFF10-\\uFF19//
# Step 5 waits too long, and locks the audit table first. Its triggers fire late.
s/'400ms';/'2s'; LOCK support.audit IN SHARE MODE; LOCK support.tickets IN SHARE MODE;/
s/"!clean"/clean/
# Step 6 updates no row of its audit table, and says nothing of it.
s/^UPDATE support\.audit .*//
s/^SELECT count\(\*\) AS rows_left .*//
# Step 7 ignores what it found.
s/test -z "\$found"/test -z ""/
