-- One row for each message that got a position. Its id is that of the message's row in the table of readings.
CREATE TABLE positions (
  id              text PRIMARY KEY,
  node            text NOT NULL,
  user_number     integer,
  time            timestamptz NOT NULL,
  east_m          double precision NOT NULL,
  north_m         double precision NOT NULL,
  depth_m         double precision NOT NULL,
  depth_estimated boolean NOT NULL,
  latitude        double precision,
  longitude       double precision,
  error_m         double precision NOT NULL,
  hydrophones     jsonb NOT NULL
);
CREATE INDEX ON positions (node, time);

-- A frame that is played again must not move its row to the time and place of the replay.
CREATE OR REPLACE FUNCTION keep_row() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
CREATE TRIGGER keep_earliest BEFORE UPDATE ON positions FOR EACH ROW
  WHEN (OLD.time + interval '1 second' < NEW.time) EXECUTE FUNCTION keep_row();
