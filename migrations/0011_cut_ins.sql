-- From which day and which serial number on a version is built.

ALTER TABLE versions ADD in_force_from_date date, ADD in_force_from_serial text;
ALTER TABLE history.versions ADD in_force_from_date date, ADD in_force_from_serial text;
