-- One row for each message of a node. docs/database.md explains the columns and the trigger.
CREATE TABLE readings (
  id          text PRIMARY KEY,
  node        text NOT NULL,
  user_number integer NOT NULL,
  time        timestamptz,
  counter     integer,
  data        bytea NOT NULL,
  values      jsonb NOT NULL,
  hydrophones jsonb NOT NULL,
  snr_db      numeric NOT NULL
);
CREATE INDEX ON readings (node, time);

-- A frame that is played again must not move its row to a later time, or to none.
CREATE OR REPLACE FUNCTION keep_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
CREATE TRIGGER keep_earliest BEFORE UPDATE ON readings FOR EACH ROW
  WHEN (OLD.time < coalesce(NEW.time, 'infinity')) EXECUTE FUNCTION keep_row();
