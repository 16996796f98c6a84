-- The node that is sending a message, so that another can take over as soon as it is found dead.
ALTER TABLE outbox ADD COLUMN claimed_by BLOB;

-- Shows whether two nodes have the same secret key, and nothing about the key.
ALTER TABLE nodes ADD COLUMN key_mark TEXT;
