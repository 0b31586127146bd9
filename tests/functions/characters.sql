-- Each encoding's non-ASCII characters, and what the server's own converters say that they mean.
-- One with no Unicode form must read like any other invalid character, so it means '?' here.
CREATE FUNCTION meaning(bytes bytea, encoding name) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN convert_from(bytes, encoding);
EXCEPTION
    WHEN untranslatable_character THEN RETURN '?';
    WHEN character_not_in_repertoire THEN RETURN NULL;
END $$;

CREATE TABLE characters AS
WITH encodings AS (
    -- The server encodings are numbers 0 to 34.
    SELECT pg_encoding_to_char(id) AS encoding, pg_encoding_max_length(id) > 1 AS multibyte
    FROM generate_series(0, 34) AS id
    WHERE pg_encoding_to_char(id) NOT IN ('UTF8', 'SQL_ASCII', 'MULE_INTERNAL', '')
), sequences AS (
    SELECT false AS multibyte, to_hex(byte) AS hex FROM generate_series(128, 255) AS byte
    UNION ALL
    SELECT true, shift || to_hex(first) || to_hex(second)
    FROM unnest('{"",8f,8ea1,8ea2}'::text[]) AS shift,
         generate_series(161, 254) AS first, generate_series(161, 254) AS second
    UNION ALL
    SELECT true, '8e' || to_hex(byte) FROM generate_series(161, 254) AS byte
)
SELECT encoding, bytes, meaning
FROM encodings JOIN sequences USING (multibyte), decode(hex, 'hex') AS bytes, meaning(bytes, encoding)
WHERE meaning IS NOT NULL;

INSERT INTO characters
SELECT 'SQL_ASCII', convert_to(chr(code), 'UTF8'), chr(code) FROM generate_series(128, 55295) AS code;

-- MULE_INTERNAL has no converter to UTF8, but one from each character set that it holds.
INSERT INTO characters
SELECT 'MULE_INTERNAL', convert(bytes, encoding, 'MULE_INTERNAL'), meaning FROM characters
WHERE meaning <> '?' AND pg_char_to_encoding('MULE_INTERNAL') >= 0
  AND encoding IN ('LATIN1', 'LATIN2', 'LATIN3', 'LATIN4', 'KOI8R', 'EUC_CN', 'EUC_JP', 'EUC_KR', 'EUC_TW');
