# Every target is a script. PG_CONFIG=/path/to/pg_config chooses the PostgreSQL installation.
COMMANDS = build demo psql install uninstall package dist lint
SUITES = test-backups test-card-corrections test-cleaning test-commands test-corrections test-encodings test-faults test-fdw test-guide test-hosted test-hosted-upgrade test-linear test-look-alikes test-package test-pg-tle test-recipes test-replacing test-replication test-search test-search-ddl test-upgrade test-versions
# make test-pg-tle runs pg_tle.sh, in whichever folder of tests has it.
suite = $(or $(filter-out tests/support/%,$(wildcard tests/*/$(subst -,_,$1).sh)),$(error tests has no suite $1))

.PHONY: all $(COMMANDS) $(SUITES) installcheck test test-slow bench fuzz clean
.NOTPARALLEL:

all: build

$(COMMANDS):
	@scripts/$@

installcheck:
	@tests/regress/run

test:
	@tests/functions/pgrx.sh
	@tests/functions/sql.sh

$(SUITES): test-%:
	@$(call suite,$*)

test-slow: $(SUITES)

bench:
	@benches/run

fuzz:
	@tests/fuzz/run

clean:
	cargo clean
