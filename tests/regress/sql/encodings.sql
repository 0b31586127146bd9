\pset format unaligned
\pset tuples_only on
-- In each: a space, a dash, a letter after a space, and bytes with no Unicode form where there are any.
-- tests/encodings.sh goes through every character of every encoding.
\set home :DBNAME
\set encoding UTF8
\i include/encoding.sql
SELECT answers('\x35c2a039'), answers('\x35e2809339');
SELECT answers('\x35c2a0c3a939');
SELECT cards('\xc3a5', '\xc2a0e28093'), cards('\xc3a5', '\xc3a5');
\set encoding LATIN1
\i include/encoding.sql
SELECT answers('\x35a039');
SELECT answers('\x359639');
SELECT answers('\x35a0e939');
SELECT answers('\x35c2a039');
SELECT cards('\xe5a0', '\xa02da0'), cards('\xe5', '\xc2a0'), cards('\xe5', '\xa0a0a0a0');
-- The size limit is that of the same characters in UTF8, so that a dump restores there.
SELECT luhn_valid(repeat('0', 1048574) || chr(160)), luhn_valid(repeat('0', 1048575) || chr(160));
\set encoding WIN1252
\i include/encoding.sql
SELECT answers('\x35a039'), answers('\x359639');
SELECT answers('\x35a0e939');
SELECT answers('\x358139');
\set encoding EUC_JP
\i include/encoding.sql
SELECT answers('\x35a1a139'), answers('\x35a1be39');
SELECT answers('\x35a1a1a3b939');
SELECT answers('\x35f5a139');
SELECT answers('\x358fa1a139');
-- The bytes of a space also stand inside other characters.
SELECT cards('\xb0a1', '\xa1a1a1bea1a1'), cards('\x8fb0a1a1a1', '\xa1a1'), cards('\xb0a1', '\x8fa1a1');
\set encoding SQL_ASCII
\i include/encoding.sql
SELECT answers('\x35c2a039'), answers('\x35e2809339');
SELECT answers('\x35c2a0c3a939');
SELECT answers('\x35a039');
SELECT answers('\x3539e280');
SELECT answers('\x35c0a039');
SELECT cards('\xff', '\xc2a0'), cards('\xe280', '\x20'), cards('\xc3a5', '\xa0');
\connect :home
DROP DATABASE regress_encoding;
