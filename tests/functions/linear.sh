#!/usr/bin/env bash
# Work is linear in the size of the input. It is counted in instructions, which no other load can disturb.
source "$(dirname "$0")/../support/lib.sh"

need valgrind valgrind has valgrind
serve_extension main
stop_server "$PGHOST/data"

# In each call, N is about the size of the input in bytes.
calls=(
    "luhn_valid(repeat('9', N))"
    "luhn_valid(repeat('9 ', N / 2) || '9')"
    "luhn_append(repeat('9 ', N / 2))"
    "luhn_normalize(repeat(U&'9\\2013', N / 4) || '9')"
    "luhn_valid('18' || repeat(E'\\n', N))"
    "luhn_explain('4.' || repeat('0', N))"
    "luhn_explain('4' || repeat(',111', N / 4))"
    "luhn_explain('4' || repeat('0', N))"
    "luhn_normalize('I' || repeat('-', N) || 'T1', 'it_iva')"
    "luhn_valid_as(repeat('1.', N / 2) || '1', 'fr_siren')"
    "luhn_valid_as(repeat('1 ', N / 2) || '+1234', 'se_personnummer')"
    "luhn_valid_as(repeat('A', N), 'isin')"
    "luhn_append(repeat('f', N), '0123456789abcdef')"
    "luhn_make('4', 1, N)"
    "luhn_valid(repeat('9', N / 8)::numeric)"
    "luhn_has_card(repeat('4', N))"
    "luhn_find_cards(repeat('4242 ', N / 5))"
    "luhn_redact_cards(repeat('4111111111111111abcd', N / 20))"
    "luhn_redact_cards(repeat('4242-', N / 5))"
    "luhn_has_card(repeat('abcd4111-1111-1111-1111-abcdefabcdef', N / 36))"
    "luhn_has_card('4111111111111111abcdefab' || repeat('aDE12', N / 5))"
    "luhn_redact_cards(repeat('4242_', N / 5))"
    "luhn_redact_cards('4111 1111 1111 1111' || repeat(E'_4111_1111_1111_1111\\t4111\\t1111\\t1111\\t1111', N / 40))"
    "luhn_clean_cards(to_json('4111 1111 1111 1111' || repeat(E'_4111_1111_1111_1111\\t4111\\t1111\\t1111\\t1111', N / 44)))"
    "luhn_clean_cards(to_json(repeat(E'4242\\t', N / 6)))"
    "luhn_clean_cards(to_json('abcd4111-1111-1111-1111-' || repeat(E'=\\n', N / 3) || 'abcdefabcdef'))"
    "luhn_redact_cards(repeat('4242 ', N / 5), 'plain')"
    "luhn_has_card(repeat('4242%20x', N / 8))"
    "luhn_has_card('4242' || repeat(E'%2=\\n', N / 4))"
    "luhn_has_card('4242+4242+4242' || repeat('%20', N / 3))"
    "luhn_has_card('4242+4242+4242' || repeat(chr(92), N))"
    "luhn_has_card('4242+4242+4242' || repeat('&amp;a', N / 6))"
    "luhn_has_card('4242+4242+4242' || repeat('=C2=A0=A0', N / 9))"
    "luhn_has_card('&' || repeat(E'=\\n', N / 2))"
    "luhn_has_card('4242+4242+4242' || repeat('1D28031', N / 7))"
    "luhn_has_card(repeat(U&'1\\FF11\\FF11\\FF11\\3002', N / 13))"
    "luhn_redact_cards('DE00' || repeat('.4242', N / 5))"
    "luhn_find_cards(repeat('4242%20', N / 7))"
    "luhn_redact_cards('4242+' || repeat(E'=\\n', N / 2) || '4242+4242+4242+4242')"
    "luhn_redact_cards('4111111111111111' || repeat(E'D28031a30569309025904a=\\na30569309025904', N / 39))"
    "luhn_clean_cards(repeat('DK6400000000000045 4111111111111111 ', N / 36))"
    "luhn_clean_cards(repeat('K4111111111111111 4111111111111111 ', N / 35), 'K[0-9]+')"
    "luhn_clean_cards(repeat(U&'\\0416K4111111111111111 ', N / 20), 'K[0-9]+')"
    "luhn_clean_cards(repeat('AB12-4111-1111-1111-1111-', N / 25))"
    "luhn_clean_cards('4111111111111111' || repeat(' RF12', N / 5))"
    "luhn_clean_cards('4111111111111111 DE12' || repeat(E'=\\n', N / 2))"
    "luhn_clean_cards(('{\"k\":[' || repeat('36000000000008,', N / 15) || '0]}')::json, '\"k\": [0-9]+')"
    "luhn_clean_cards(to_json(repeat(E'4111\\n1111\\n1111\\n1111 DK6400000000000045 ', N / 42)))"
    "luhn_clean_cards(to_json(repeat('[', N / 2) || '4111111111111111' || repeat(']', N / 2)))"
    "luhn_clean_cards(to_json(to_json(to_json('[' || repeat('4111111111111111,', N / 17) || '0]')::text)::text))"
    "luhn_clean_cards((SELECT jsonb_object_agg(luhn_make('4', g, 12) || '0000', 1) FROM generate_series(1, N / 23) AS g))"
)
# Only the extension's entry points are counted, and pg_backend_pid() closes each count.
for call in "${calls[@]}"; do
    printf 'SELECT %s IS NULL\nSELECT pg_backend_pid()\n' "${call//N/65500}" "${call//N/1048000}"
done | as_server timeout 300 valgrind --quiet --tool=callgrind --callgrind-out-file="$PGHOST/count" \
    --toggle-collect='luhn_*_wrapper' --dump-after=pg_backend_pid \
    "$bin/postgres" --single -D "$PGHOST/data" -c exit_on_error=on -c log_checkpoints=off postgres >/dev/null

instructions() { as_server sed -n 's/^totals: //p' "$PGHOST/count.$1"; }
for index in "${!calls[@]}"; do
    small=$(instructions $((2 * index + 1)))
    large=$(instructions $((2 * index + 2)))
    # Keys that get the same mark are sorted, which adds a logarithm.
    [[ ${calls[index]} == *jsonb_object_agg* ]] && most=22 || most=17
    expect_that "16 times the input takes $((large / small)) times the instructions: ${calls[index]}" \
        test "$large" -gt $((8 * small)) -a "$large" -lt $((most * small))
done
