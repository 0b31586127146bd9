-- This runs first. The other files use the helpers outcome() and three().
CREATE EXTENSION luhn_ext;
\i include/helpers.sql
