//! Tests that run inside a backend, where Rust can check what SQL returns. Most SQL behaviour is
//! tested with pg_regress, in tests/regress.

#[pgrx::pg_schema]
#[allow(
    clippy::module_inception,
    reason = "pgrx looks for tests in a schema of this name"
)]
mod tests {
    use pgrx::pg_sys::panic::CaughtError;
    use pgrx::prelude::*;

    fn value<T: FromDatum + IntoDatum>(query: &str) -> T {
        Spi::get_one(query).unwrap().unwrap()
    }

    #[pg_test]
    fn computes_in_a_select() {
        assert_eq!(value::<i32>("SELECT luhn_check_digit('7992739871')"), 3);
        assert_eq!(value::<String>("SELECT luhn_append('0374')"), "03749");
        assert!(value::<bool>("SELECT luhn_valid('4111 1111 1111 1111')"));
        assert!(!value::<bool>("SELECT luhn_valid('4111 1111 1111 1112')"));
    }

    #[pg_test(error = "new row for relation \"cards\" violates check constraint \"cards_n_check\"")]
    fn refuses_a_typo_in_a_check() {
        Spi::run("CREATE TABLE cards (n text CHECK (luhn_valid(n)))").unwrap();
        Spi::run("INSERT INTO cards VALUES ('3748')").unwrap();
    }

    #[pg_test]
    fn generates_distinct_valid_numbers() {
        Spi::run("CREATE TABLE made (n text PRIMARY KEY CHECK (luhn_valid(n)))").unwrap();
        Spi::run("INSERT INTO made SELECT luhn_append(g) FROM generate_series(1, 10000) g")
            .unwrap();
        assert_eq!(value::<i64>("SELECT count(*) FROM made"), 10_000);
        assert_eq!(value::<i64>("SELECT max(n::bigint) FROM made"), 100_008);
    }

    #[pg_test]
    fn reads_short_long_compressed_and_out_of_line_values() {
        Spi::run("CREATE TABLE stored (n text)").unwrap();
        for (storage, nines) in [
            ("MAIN", 20),
            ("MAIN", 200),
            ("MAIN", 9000),
            ("EXTERNAL", 9000),
        ] {
            Spi::run(&format!(
                "TRUNCATE stored; ALTER TABLE stored ALTER n SET STORAGE {storage};
                 INSERT INTO stored VALUES (repeat('9', {nines}))"
            ))
            .unwrap();
            let appended = value::<String>("SELECT luhn_append(n) FROM stored");
            assert_eq!(appended, "9".repeat(nines) + "0");
        }
    }

    #[pg_test]
    fn an_error_has_its_sqlstate_and_message() {
        PgTryBuilder::new(|| assert_eq!(value::<String>("SELECT luhn_append('37x')"), "an error"))
            .catch_when(
                PgSqlErrorCode::ERRCODE_INVALID_TEXT_REPRESENTATION,
                |caught| {
                    let CaughtError::PostgresError(report) = caught else {
                        panic!("not raised through PostgreSQL");
                    };
                    assert_eq!(
                        report.message(),
                        "invalid character at position 3 of Luhn input"
                    );
                },
            )
            .execute();
    }
}
