-- These are a few characters of five encodings. tests/functions/encodings.sh goes through all of every encoding.
\set home :DBNAME

\set encoding UTF8
\i include/encoding.sql
SELECT label, as_number.* FROM (VALUES
    ('a no-break space', '\x35c2a039'::bytea),
    ('an en dash', '\x35e2809339'),
    ('a letter after a space', '\x35c2a0c3a939')
) AS cases(label, bytes), as_number(bytes);
SELECT label, in_card.* FROM (VALUES
    ('a space and a dash join groups', '\xc3a5'::bytea, '\xc2a0e28093'::bytea),
    ('a letter does not', '\xc3a5', '\xc3a5')
) AS cases(label, around, joint), in_card(around, joint);

\set encoding LATIN1
\i include/encoding.sql
SELECT label, as_number.* FROM (VALUES
    ('a no-break space', '\x35a039'::bytea),
    ('the byte of WIN1252''s en dash', '\x359639'),
    ('a letter after a space', '\x35a0e939'),
    ('the bytes of UTF-8''s no-break space', '\x35c2a039')
) AS cases(label, bytes), as_number(bytes);
SELECT label, in_card.* FROM (VALUES
    ('three separators join groups', '\xe5a0'::bytea, '\xa02da0'::bytea),
    ('four do not', '\xe5', '\xa0a0a0a0'),
    ('nor does UTF-8''s no-break space', '\xe5', '\xc2a0')
) AS cases(label, around, joint), in_card(around, joint);
-- The size limit is that of the same characters in UTF8, so that a dump restores there.
SELECT luhn_valid(repeat('0', 1048574) || chr(160)) AS valid_at_the_limit_in_utf8,
       luhn_valid(repeat('0', 1048575) || chr(160)) AS valid_at_the_limit_in_latin1;

\set encoding WIN1252
\i include/encoding.sql
SELECT label, as_number.* FROM (VALUES
    ('a no-break space', '\x35a039'::bytea),
    ('an en dash', '\x359639'),
    ('a letter after a space', '\x35a0e939'),
    ('a byte with no Unicode form', '\x358139')
) AS cases(label, bytes), as_number(bytes);

\set encoding EUC_JP
\i include/encoding.sql
SELECT label, as_number.* FROM (VALUES
    ('an ideographic space', '\x35a1a139'::bytea),
    ('a hyphen', '\x35a1be39'),
    ('a full-width digit after a space', '\x35a1a1a3b939'),
    ('a character with no Unicode form', '\x35f5a139'),
    ('a character that ends in the bytes of a space', '\x358fa1a139')
) AS cases(label, bytes), as_number(bytes);
SELECT label, in_card.* FROM (VALUES
    ('three separators join groups', '\xb0a1'::bytea, '\xa1a1a1bea1a1'::bytea),
    ('three-byte characters stay whole', '\x8fb0a1a1a1', '\xa1a1'),
    ('one that ends like a space does not join', '\xb0a1', '\x8fa1a1')
) AS cases(label, around, joint), in_card(around, joint);

\set encoding SQL_ASCII
\i include/encoding.sql
SELECT label, as_number.* FROM (VALUES
    ('UTF-8''s no-break space', '\x35c2a039'::bytea),
    ('UTF-8''s en dash', '\x35e2809339'),
    ('a letter after a space', '\x35c2a0c3a939'),
    ('LATIN1''s no-break space', '\x35a039'),
    ('a character that is cut short', '\x3539e280'),
    ('an overlong space', '\x35c0a039')
) AS cases(label, bytes), as_number(bytes);
SELECT label, in_card.* FROM (VALUES
    ('a byte that is not UTF-8 stays', '\xff'::bytea, '\xc2a0'::bytea),
    ('so does a character that is cut short', '\xe280', '\x20'),
    ('LATIN1''s no-break space does not join', '\xc3a5', '\xa0')
) AS cases(label, around, joint), in_card(around, joint);

\connect :home
DROP DATABASE regress_encoding;
