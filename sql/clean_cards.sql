-- luhn_clean_text and luhn_clean_json, which redact card numbers but keep IBANs and numbers of your own.
--
-- Run this whole file in any SQL console, in a database that has the native extension luhn_ext. It needs no
-- superuser, and may be run again. It creates the two functions and their three helpers in the first schema of
-- search_path. It is one statement, so it does all of that or nothing. docs/cards-in-text.md has more.
--
-- Like portable.sql, the file has no character that a driver could take for a placeholder. So its regular
-- expressions use stand-ins, which part 5 replaces with the usual syntax.
--
--     <4> and <1,3>   a count, in braces
--     (#...)          a group that captures nothing
--     (!...)          a negative lookahead
--
-- The functions have no EXCEPTION block, since a parallel query allows none before PostgreSQL 17.

DO $install$
DECLARE
    home constant text = quote_ident(current_schema());
    extension constant text = (
        SELECT CAST(CAST(extnamespace AS regnamespace) AS text) FROM pg_extension JOIN pg_proc ON pronamespace = extnamespace
        WHERE extname = 'luhn_ext' AND proname = 'luhn_has_card' AND prosrc = 'luhn_has_card_by_rule_wrapper');
    -- A function is from this file if its body has this line. It must never change.
    stamp constant text = '-- From clean_cards.sql of luhn_ext. Running that file again replaces this function.';
    -- The helpers that do the work behave the same in every session, and plan their queries once.
    settings constant text = ' SET search_path = pg_catalog, pg_temp SET standard_conforming_strings = on'
                             ' SET plan_cache_mode = force_generic_plan SET jit = off';
    item record;
    own regprocedure;
    other text;
    source text;
BEGIN

IF extension IS NULL THEN
    RAISE object_not_in_prerequisite_state USING
        MESSAGE = 'the cleaning functions need the native extension luhn_ext, version 0.3.0 or later',
        HINT = 'Run CREATE EXTENSION luhn_ext, or update it. The functions of portable.sql cannot find cards.';
ELSIF home IS NULL THEN
    RAISE invalid_schema_name USING MESSAGE = 'search_path names no schema for the cleaning functions';
END IF;

FOR item IN SELECT * FROM (VALUES

---- 1. A quick test, which is false only for a text, or the text of a JSON document, that has nothing to redact.
--
-- A search_path of its own would double its time. It needs none, since all that it calls matches exactly.

('luhn_clean_may_hold_card', 'text, boolean', 'body text, is_json boolean', 'boolean LANGUAGE plpgsql STRICT', $source$
DECLARE
    -- The wide rule excuses a card after what looks like an IBAN, or joined to one by hyphens. In lower case and
    -- without hyphens nothing looks so.
    matches constant boolean = EXTENSION_SCHEMA.luhn_has_card(body, 'wide')
                            OR EXTENSION_SCHEMA.luhn_has_card(replace(lower(body), '-', ' '), 'wide');
    pair text[];
BEGIN
    -- That settles it, unless the text has an equals sign, or is JSON with an escaped CR or backslash. The array has
    -- the character after each backslash, which saves 5 percent against two searches.
    IF matches OR strpos(body, '=') = 0 AND NOT (is_json AND split_part(body, E'\\', 1) <> body
                  AND CAST(string_to_array(body, E'\\') AS "char"[]) OPERATOR(pg_catalog.&&) CAST(ARRAY['r', ''] AS "char"[])) THEN
        RETURN matches;
    ELSIF body ~ '=(#[A-F][0-9A-F]|3D)' THEN
        RETURN true;  -- Lower case spoils these quoted-printable escapes.
    ELSIF NOT is_json OR strpos(body, E'\\') = 0 THEN
        RETURN false;
    END IF;

    -- JSON's escapes can hide a card that has a CR, a soft line break or escapes of its own. So test again without them.
    body = regexp_replace(body, E'\\\\+', E'\\\\', 'g');
    FOREACH pair SLICE 1 IN ARRAY ARRAY[[E'\\u003d', '='], [E'\\u0026', '&'], [E'\\u003', ''], [E'\\uff1', ''], [E'\\uFF1', ''],
                                        [E'\\r\\n', E'\\n'], [E'=\\n', ''], [E'=\\r', '']] LOOP
        body = replace(body, pair[1], pair[2]);
    END LOOP;
    RETURN OWN_SCHEMA.luhn_clean_may_hold_card(body, false);
END
$source$),

---- 2. Redact a text, but for its IBANs and what keep matches.
--
-- Offsets count bytes, and patterns are found by putting a cut at each match. In UTF8, substr of text and a
-- lookbehind both cost as much as the text before them, and the time would be quadratic.

('luhn_clean_redact', 'text, text, boolean', 'body text, keep text, is_json boolean', 'text LANGUAGE plpgsql' || settings, $source$
DECLARE
    -- The length of each country's IBANs, from SWIFT's IBAN registry, release 101.
    lengths constant text =
        'AD24 AE23 AL28 AT20 AZ28 BA20 BE16 BG22 BH22 BI27 BR29 BY28 CH21 CR22 CY28 CZ24 DE22 DJ27 DK18 DO28 EE20 EG29 ES24 '
        'FI18 FK18 FO18 FR27 GB22 GE22 GI23 GL18 GR27 GT28 HN28 HR21 HU28 IE22 IL23 IQ23 IS26 IT27 JO30 KW30 KZ20 LB28 LC32 '
        'LI21 LT20 LU20 LV21 LY25 MC27 MD24 ME22 MK19 MN20 MR27 MT31 MU30 NI28 NL18 NO15 OM23 PK24 PL28 PS29 PT25 QA29 RO24 '
        'RS22 RU33 SA24 SC31 SD18 SE24 SI19 SK24 SM27 SO23 ST25 SV28 TL23 TN24 TR26 UA29 VA22 VG24 XK20 YE30';
    encoding constant name = getdatabaseencoding();
    symbol constant text = '[0-9A-Za-z]';
    -- What continues a word. Chinese and Japanese do not, since they have no spaces between words.
    word_characters constant text = '0-9A-Za-z' || CASE encoding WHEN 'SQL_ASCII' THEN '' ELSE '\u00c0-\u1fff' END;
    -- The escapes of URLs, JSON, HTML and mail that the wide rule reads as a space. U+0025 is the percent sign.
    escapes constant text = '\u0025(#25|)[0-9A-Fa-f]<2>|(#\\<1,4>|\u00255[Cc])(#[nrt]|x[0-9A-Fa-f]<2>|u[0-9A-Fa-f]<4>)'
                            '|&(#amp;|)[#0-9A-Za-z]<1,8>;|=[0-9A-F]<2>';
    -- What may stand between two groups of an IBAN. That is what may join the groups of a card.
    joint constant text = '(#[.]|(#[-+ \t\r\n]|\r\n|=\r\n|=\n|' || escapes || '|'
        || CASE encoding WHEN 'UTF8' THEN '[\u00a0\u2000-\u2015\u202f\u205f\u2212\u3000\uff0d]' ELSE '[^\u0001-\u007f]' END
        || ')<1,3>)';
    -- Two capitals and two digits, after which the wide rule sees no card. Mail may break its line anywhere in them.
    wrap constant text = '(#=[\r\n]<1,2>|)';
    look_alike constant text = '[A-Z]' || wrap || '[A-Z](#' || wrap || '[0-9\uff10-\uff19])<2>(!' || wrap || '[0-9A-Za-z\uff10-\uff19])';
    cut constant text = chr(1) || CASE strpos(body, chr(1)) WHEN 0 THEN '' ELSE gen_random_uuid() || chr(2) END;
    bytes constant bytea = convert_to(body, encoding);

    start integer; stop integer; ahead text; size integer; iban text; symbols text;
    starts integer[]; stops integer[];
    done integer = 0; piece text; parts text[];
BEGIN
    -- An IBAN can start at each word that begins with two letters and two digits, outside another IBAN. It has at most nine groups.
    FOR start, ahead IN
        SELECT sum(octet_length(part)) OVER (ORDER BY place ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING),
               string_agg(left(part, 400), '') OVER (ORDER BY place ROWS BETWEEN CURRENT ROW AND 8 FOLLOWING)
        FROM unnest(string_to_array(regexp_replace(body, '(^|[^' || word_characters || ']|' || escapes || ')([A-Za-z]<2>[0-9]<2>)',
                                                   '\1' || cut || '\2', 'g'), cut)) WITH ORDINALITY AS cut_text(part, place)
        ORDER BY place OFFSET 1
    LOOP
        size = substr(lengths, nullif(strpos(lengths, upper(left(ahead, 2))), 0) + 2, 2);
        CONTINUE WHEN size IS NULL OR start < stops[cardinality(stops)];
        iban = substring(ahead FROM '^(#' || symbol || '<5,33>|' || repeat(symbol || '<4>' || joint, (size - 1) / 4)
                                    || symbol || '<1,4>)(![' || word_characters || '])');
        symbols = upper(regexp_replace(iban, joint, '', 'g'));
        CONTINUE WHEN length(symbols) IS DISTINCT FROM size;
        -- The first four symbols go to the end, and the letters count as 10 to 35.
        IF (SELECT mod(CAST(string_agg(CASE WHEN c <= '9' THEN c ELSE CAST(ascii(c) - 55 AS text) END, '' ORDER BY place) AS numeric), 97)
            FROM unnest(string_to_array(substr(symbols, 5) || left(symbols, 4), NULL)) WITH ORDINALITY AS s(c, place)) = 1
        THEN
            starts = starts || start;
            stops = stops || (start + octet_length(iban));
        END IF;
    END LOOP;

    -- Go through all that is to be kept, and redact each piece between.
    FOR start, stop IN
        SELECT * FROM unnest(starts, stops)
        UNION ALL
        -- Every second part is a match of keep. One without a digit, or with an end inside a number, would only split a card.
        SELECT first, last FROM (
            SELECT part, place, CAST(sum(octet_length(part)) OVER (ORDER BY place) AS integer) AS last
            FROM unnest(string_to_array(regexp_replace(body COLLATE "default", keep, cut || '\&' || cut, 'g'), cut))
                 WITH ORDINALITY AS cut_text(part, place)) AS measured,
            LATERAL (SELECT last - octet_length(part)) AS starting(first)
        WHERE mod(place, 2) = 0 AND part ~ '[0-9]|[^\u0001-\u007f]'
          AND encode(substr(bytes, first, 2), 'hex') !~ '^3[0-9]3[0-9]' AND encode(substr(bytes, last, 2), 'hex') !~ '^3[0-9]3[0-9]'
        UNION ALL
        SELECT octet_length(bytes), octet_length(bytes)
        ORDER BY 1
    LOOP
        piece = convert_from(substr(bytes, done + 1, greatest(start - done, 0)), encoding);
        -- The search reads a JSON string with its escapes too, and there any control character joins groups.
        FOR reading IN 1 .. CASE WHEN is_json AND piece ~ '[\u0001-\u001f]' THEN 2 ELSE 1 END LOOP
            piece = EXTENSION_SCHEMA.luhn_redact_cards(CASE reading WHEN 1 THEN piece ELSE CAST(to_json(piece) AS text) END, 'wide');
            -- What still looks like an IBAN is none, so cut there and redact what follows.
            piece = (SELECT string_agg(EXTENSION_SCHEMA.luhn_redact_cards(part, 'wide'), '' ORDER BY place)
                     FROM unnest(string_to_array(regexp_replace(piece, look_alike, '\&' || cut, 'g'), cut))
                          WITH ORDINALITY AS cut_text(part, place));
            IF reading = 2 THEN
                piece = CAST('[' || piece || ']' AS json) ->> 0;
            END IF;
        END LOOP;
        done = greatest(done, start);
        parts = parts || concat(piece, convert_from(substr(bytes, done + 1, greatest(stop - done, 0)), encoding));
        done = greatest(done, stop);
    END LOOP;
    RETURN array_to_string(parts, '');
END
$source$),

---- 3. Redact each key, string and number in the text of a JSON document, and leave all between them as it is.

('luhn_clean_tokens', 'text, text', 'document text, keep text', 'text LANGUAGE plpgsql' || settings, $source$
DECLARE
    -- U+007B and U+007D are the braces, and U+003A is the colon.
    string constant text = '"(#[^"\\\u0001-\u001f]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]<4>)*"';
    number constant text = '-<0,1>[0-9]+(#[.][0-9]+|)(#[eE][-+]<0,1>[0-9]+|)';
    blanks constant text = '[ \t\r\n]*';
    opening constant text = '(#\[|(#\u007b' || blanks || '|)' || string || blanks || '\u003a)' || blanks;
    item constant text = '(#' || opening || ')*(#' || string || '|' || number || '|true|false|null|[[\u007b]' || blanks || '[]\u007d])[]\u007d \t\r\n]*';
    -- A string, an array or an object. This does not check that the brackets pair up.
    like_json constant text = '^' || blanks || '(#' || string || blanks || '|(![^[\u007b])(#' || item || '(#,' || blanks || '|$))+)$';
    -- PostgreSQL refuses to decode \u0000, half a surrogate pair, and what the database's encoding lacks.
    decodable constant text = '^(#[^\\]|\\[^u]|\\u(!0000)(#' || CASE getdatabaseencoding()
        WHEN 'UTF8' THEN '(![dD][89A-Fa-f])|[dD][89ABab]..\\u[dD][C-Fc-f]' ELSE '00[0-7]' END || '))*$';
    -- A token is a string, a number, or what lies between them up to a brace or a colon.
    tokens constant text[] = ARRAY(SELECT captured[1] FROM regexp_matches(
        document, string || '|' || number || '|[^-"0-9\u007b\u007d\u003a]*[^-"0-9]', 'g') AS captured);

    token text; body text; cleaned text; results text[]; last_suffix integer;
BEGIN
    FOREACH token IN ARRAY tokens LOOP
        -- With another collation, the quick test keeps its plans for this search_path apart. That halves a short document's time.
        IF octet_length(token) < 14
           OR strpos(token, '\') = 0 AND NOT OWN_SCHEMA.luhn_clean_may_hold_card(token COLLATE "POSIX", false) THEN
            cleaned = token;
        ELSIF left(token, 1) <> '"' THEN
            cleaned = coalesce('"' || nullif(OWN_SCHEMA.luhn_clean_redact(token, keep, false), token) || '"', token);
        ELSIF token !~ decodable THEN
            cleaned = OWN_SCHEMA.luhn_clean_redact(token, keep, false);
        ELSE
            body = CAST('[' || token || ']' AS json) ->> 0;
            cleaned = to_json(CASE WHEN body ~ like_json THEN OWN_SCHEMA.luhn_clean_tokens(body, keep)
                                   ELSE OWN_SCHEMA.luhn_clean_redact(body, keep, true) END);
            -- A string with nothing to redact keeps its spelling, unless only its escapes made it match.
            IF cleaned = CAST(to_json(body) AS text)
               AND EXTENSION_SCHEMA.luhn_has_card(token, 'wide') <= EXTENSION_SCHEMA.luhn_has_card(cleaned, 'wide') THEN
                cleaned = token;
            END IF;
        END IF;
        results = results || cleaned;
    END LOOP;
    cleaned = array_to_string(results, '');
    IF cleaned !~ ('[*][0-9]<4>[]](#[^"\\]|\\.)*"' || blanks || '\u003a') THEN
        RETURN cleaned;  -- No key has a mark.
    END IF;

    -- Keys of one object that have become the same would lose a value. So all but the first get a suffix, such as " (2)".
    last_suffix = (SELECT greatest(max(CAST(captured[1] AS integer)), 1) FROM regexp_matches(document, ' [(]([0-9]<1,9>)[)]"', 'g') AS captured);
    RETURN (
        WITH nested AS (
            SELECT *, right(lead(old) OVER in_order, 1) = chr(58) AS is_key,
                   sum(CASE right(old, 1) WHEN chr(123) THEN 1 WHEN chr(125) THEN -1 ELSE 0 END) OVER in_order AS depth
            FROM unnest(tokens, results) WITH ORDINALITY AS both_ways(old, new, place) WINDOW in_order AS (ORDER BY place)
        ), in_objects AS (
            SELECT *, count(*) FILTER (WHERE right(old, 1) = chr(123)) OVER (PARTITION BY depth ORDER BY place) AS object FROM nested
        ), ranked AS (
            SELECT *, dense_rank() OVER (PARTITION BY depth, object, is_key, new ORDER BY old <> new, old) - 1 AS twin FROM in_objects
        )
        SELECT string_agg(CASE WHEN is_key AND twin > 0 THEN left(new, -1) || ' (' || last_suffix + twin || ')"' ELSE new END, '' ORDER BY place)
        FROM ranked);
END
$source$),

---- 4. The two functions. The planner inlines them, which STRICT or a search_path would prevent.
--
-- The second WHEN makes a bad pattern fail at once, and not at the first card.

('luhn_clean_text', 'text, text', 'body text, keep text DEFAULT NULL', 'text LANGUAGE sql', $source$
    SELECT CASE WHEN OWN_SCHEMA.luhn_clean_may_hold_card(body COLLATE "C", false)
                THEN OWN_SCHEMA.luhn_clean_redact(body COLLATE "C", keep COLLATE "C", false) COLLATE "default"
                WHEN '' ~ keep COLLATE "default" THEN body ELSE body END
$source$),

('luhn_clean_json', 'jsonb, text', 'value jsonb, keep text DEFAULT NULL', 'jsonb LANGUAGE sql', $source$
    SELECT CASE WHEN OWN_SCHEMA.luhn_clean_may_hold_card(CAST(value AS text) COLLATE "C", true)
                THEN CAST(OWN_SCHEMA.luhn_clean_tokens(CAST(value AS text), keep COLLATE "C") AS jsonb)
                WHEN '' ~ keep COLLATE "default" THEN value ELSE value END
$source$)

) AS functions(name, types, arguments, result, source)

---- 5. Create each of those, unless that would replace a function of someone else's, or make calls of it ambiguous.

LOOP
    own = to_regprocedure(home || '.' || item.name || '(' || item.types || ')');
    FOR other IN
        SELECT CAST(CAST(oid AS regprocedure) AS text) FROM pg_proc
        WHERE pronamespace = to_regnamespace(home) AND proname = item.name
          AND CASE WHEN oid = own THEN strpos(prosrc, stamp) = 0
                   -- It could be called with the same one or two arguments as ours.
                   ELSE proargtypes[0] = to_regtype(split_part(item.types, ',', 1)) AND (pronargs - pronargdefaults <= 1
                        OR pronargs - pronargdefaults = 2 AND proargtypes[1] = to_regtype('text')) END
    LOOP
        RAISE duplicate_function USING MESSAGE = 'schema ' || home || ' has its own function ' || other,
            DETAIL = 'This file would replace it, or make calls of it ambiguous.',
            HINT = 'Create another schema, put it first in search_path, and run the file again.';
    END LOOP;

    source = regexp_replace(item.source, '<([0-9,]+)>', chr(123) || E'\\1' || chr(125), 'g');
    source = replace(replace(source, '(#', '(' || chr(63) || chr(58)), '(!', '(' || chr(63) || '!');
    source = replace(replace(source, 'EXTENSION_SCHEMA.', extension || '.'), 'OWN_SCHEMA.', home || '.');
    -- They are STABLE and not IMMUTABLE, since a later file may know more countries.
    EXECUTE CASE WHEN own IS NULL THEN 'CREATE' ELSE 'CREATE OR REPLACE' END || ' FUNCTION ' || home || '.' || item.name
        || '(' || item.arguments || ') RETURNS ' || item.result || ' STABLE PARALLEL SAFE AS ' || quote_literal(stamp || source);
END LOOP;

---- 6. Check an answer, in case something changed this file on its way to the server.

IF luhn_clean_json(jsonb_build_array(E'ID12 4111 1111 1111 1111\nDE38 4000 0000 0000 0002 00', '[5555555555554444]', 378282246310005),
                   CAST('^37[0-9]+' AS text))
   IS DISTINCT FROM jsonb_build_array(E'ID12 [****1111]\nDE38 4000 0000 0000 0002 00', '["[****4444]"]', 378282246310005)
THEN
    RAISE data_corrupted USING MESSAGE = 'the cleaning functions gave a wrong answer, so nothing was installed',
        HINT = 'Something changed the file on its way to the server. Send it unchanged, with no parameters.';
END IF;

END
$install$;
