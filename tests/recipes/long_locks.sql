-- For replacing.sh: fails any DDL that scans the table accounts while it holds a lock that stops writes to it.
CREATE FUNCTION refuse_long_lock() RETURNS event_trigger LANGUAGE plpgsql AS $$
DECLARE
    scans constant text := pg_stat_get_xact_numscans('public.accounts'::regclass);
BEGIN
    IF TG_EVENT = 'ddl_command_start' THEN
        PERFORM set_config('test.scans', scans, false);
    ELSIF scans::bigint > current_setting('test.scans')::bigint AND EXISTS (
        SELECT FROM pg_locks WHERE pid = pg_backend_pid() AND relation = 'public.accounts'::regclass
        AND mode IN ('ShareLock', 'ShareRowExclusiveLock', 'ExclusiveLock', 'AccessExclusiveLock')
    ) THEN
        RAISE lock_not_available USING MESSAGE = 'this statement holds a long lock';
    END IF;
END $$;
CREATE EVENT TRIGGER before_ddl ON ddl_command_start EXECUTE FUNCTION refuse_long_lock();
CREATE EVENT TRIGGER after_ddl ON ddl_command_end EXECUTE FUNCTION refuse_long_lock();
