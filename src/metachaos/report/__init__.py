"""The replication report: one self-contained page, in which every number comes from the tables or the config."""
