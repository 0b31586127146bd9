# Every target is a script. PG_CONFIG=/path/to/pg_config chooses the PostgreSQL installation.
COMMANDS = build demo psql install uninstall package lint
SUITES = test-backups test-commands test-encodings test-faults test-fdw test-linear test-package test-upgrade test-versions

.PHONY: $(COMMANDS) $(SUITES) test test-slow bench fuzz clean
.NOTPARALLEL:

$(COMMANDS):
	@scripts/$@

test:
	@tests/pgrx.sh
	@tests/sql.sh

$(SUITES): test-%:
	@tests/$*.sh

test-slow: $(SUITES)

bench:
	@benches/run

fuzz:
	@tests/fuzz/run

clean:
	cargo clean
