"""Every scenario by its name, in the order in which they start: the longest first."""

from . import billing, cluster, database, disk, fencing, following, heartbeat, kills, mail, slow, takeover, verdicts

SCENARIOS = {
    run.__name__: run
    for run in (
        kills.kills_postgres,
        kills.kills_sqlite,
        database.database_forgotten,
        database.database_cut,
        takeover.takeover,
        fencing.frozen_with_locks,
        following.following,
        slow.slow_clients,
        database.database_stopped,
        fencing.frozen_checker,
        fencing.frozen_sender,
        disk.full_disk,
        cluster.rolling_restart,
        heartbeat.heartbeat,
        fencing.frozen_past_timeout,
        mail.smtp_down,
        billing.stripe_down,
        verdicts.judge,
    )
}
