SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA history;
CREATE DOMAIN public.exact_decimal AS numeric
	CONSTRAINT exact_decimal_check CHECK (((abs(VALUE) < '10000000000000000000000000000'::numeric) AND (scale(VALUE) <= 60)));
CREATE PROCEDURE public.create_relationships(IN records text, IN targets text)
    LANGUAGE plpgsql
    AS $_$
BEGIN
    EXECUTE format('CREATE TABLE %I (
        id bigserial PRIMARY KEY,
        txn bigint NOT NULL DEFAULT current_txn(),
        relating_id bigint NOT NULL CONSTRAINT relating_id REFERENCES %2$I,
        related_id bigint NOT NULL CONSTRAINT related_id REFERENCES %2$I,
        name text NOT NULL,
        description text)', records, targets);
    EXECUTE format('CREATE INDEX ON %I (relating_id)', records);
    EXECUTE format('CREATE INDEX ON %I (related_id)', records);
    CALL keep_history(records);
END $_$;
CREATE FUNCTION public.current_txn() RETURNS bigint
    LANGUAGE sql STABLE
    RETURN (NULLIF(current_setting('tenon.txn'::text, true), ''::text))::bigint;
CREATE FUNCTION public.definitions_in(replacements jsonb) RETURNS bigint[]
    LANGUAGE sql IMMUTABLE
    RETURN ARRAY(SELECT ((pair.value ->> side.side))::bigint AS int8 FROM jsonb_array_elements(definitions_in.replacements) pair(value), unnest('{from_id,to_id}'::text[]) side(side));
CREATE FUNCTION public.features_in(condition jsonb) RETURNS bigint[]
    LANGUAGE sql IMMUTABLE
    RETURN ARRAY(SELECT (term.value)::bigint AS term FROM jsonb_array_elements(features_in.condition) term(value) WHERE (jsonb_typeof(term.value) = 'number'::text));
CREATE PROCEDURE public.guard_references(IN records text, IN field text, IN ids text, IN targets text)
    LANGUAGE plpgsql
    AS $_$
DECLARE
    mirror text := records || '_' || field;
BEGIN
    EXECUTE format('CREATE TABLE %I (owner_id bigint REFERENCES %I ON DELETE CASCADE, '
        'target_id bigint CONSTRAINT %I REFERENCES %I, PRIMARY KEY (owner_id, target_id))',
        mirror, records, field, targets);
    EXECUTE format('CREATE INDEX ON %I (target_id)', mirror);
    EXECUTE format('CREATE TRIGGER %I AFTER INSERT ON %I FOR EACH ROW WHEN (NEW.%I IS NOT NULL) '
        'EXECUTE FUNCTION mirror_references(%L, %L)', field || '_inserted', records, field, mirror, ids);
    EXECUTE format('CREATE TRIGGER %I AFTER UPDATE ON %I FOR EACH ROW WHEN (NEW.%3$I IS DISTINCT FROM OLD.%3$I) '
        'EXECUTE FUNCTION mirror_references(%L, %L)', field || '_updated', records, field, mirror, ids);
END $_$;
CREATE PROCEDURE public.keep_history(IN records text)
    LANGUAGE plpgsql
    AS $_$
DECLARE
    key text;
BEGIN
    EXECUTE format('CREATE TABLE history.%I (ended_txn bigint NOT NULL, LIKE %1$I)', records);
    FOR key IN SELECT attname FROM pg_attribute WHERE attrelid = format('history.%I', records)::regclass
        AND attname ~ '^(id|txn|number|.*_id)$'
    LOOP
        EXECUTE format('CREATE INDEX ON history.%I (%I)', records, key);
    END LOOP;
    -- With the id, or a check that looks up each of many rewritten rows would pass over all of them each time.
    EXECUTE format('CREATE INDEX ON history.%I (ended_txn, id)', records);
    EXECUTE format('CREATE INDEX ON %I (txn)', records);
    EXECUTE format('CREATE TRIGGER stamp BEFORE UPDATE ON %I FOR EACH ROW EXECUTE FUNCTION stamp_txn()', records);
    EXECUTE format('CREATE TRIGGER keep_updated AFTER UPDATE ON %I REFERENCING OLD TABLE AS old_rows '
        'EXECUTE FUNCTION keep_old_rows()', records);
    EXECUTE format('CREATE TRIGGER keep_deleted AFTER DELETE ON %I REFERENCING OLD TABLE AS old_rows '
        'EXECUTE FUNCTION keep_old_rows()', records);
END $_$;
CREATE FUNCTION public.keep_old_rows() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    -- Nobody else ever saw a row that this same transaction wrote.
    EXECUTE format(
        'INSERT INTO history.%I SELECT current_txn(), * FROM old_rows WHERE txn IS DISTINCT FROM current_txn()',
        TG_TABLE_NAME);
    RETURN NULL;
END $$;
CREATE FUNCTION public.mirror_references() RETURNS trigger
    LANGUAGE plpgsql
    AS $_$
BEGIN
    IF TG_OP = 'UPDATE' THEN
        EXECUTE format('DELETE FROM %I WHERE owner_id = $1', TG_ARGV[0]) USING NEW.id;
    END IF;
    EXECUTE format('INSERT INTO %I SELECT DISTINCT id, unnest(%s) FROM (SELECT ($1).*) written', TG_ARGV[0], TG_ARGV[1])
        USING NEW;
    RETURN NULL;
END $_$;
CREATE FUNCTION public.natural_key(serial text) RETURNS bytea
    LANGUAGE sql IMMUTABLE STRICT
    RETURN (SELECT convert_to(string_agg(COALESCE(upper((runs.run[2] COLLATE "C")), (lpad((length(ltrim(runs.run[1], '0'::text)))::text, 3, '0'::text) || ltrim(runs.run[1], '0'::text))), ''::text ORDER BY runs."position"), 'UTF8'::name) AS convert_to FROM regexp_matches(natural_key.serial, '([0-9]+)|([^0-9]+)'::text, 'g'::text) WITH ORDINALITY runs(run, "position"));
CREATE FUNCTION public.stamp_txn() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.txn := current_txn();
    RETURN NEW;
END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE history.alternates (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    base_id bigint NOT NULL,
    alternate_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    basis text NOT NULL
);
CREATE TABLE history.assembly_feature_relationships (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    representation jsonb
);
CREATE TABLE history.assembly_features (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    definition_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    representations jsonb NOT NULL
);
CREATE TABLE history.attachments (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    version_id bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    description text,
    digest text NOT NULL COLLATE pg_catalog."C",
    size integer NOT NULL
);
CREATE TABLE history.baselines (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    description text,
    change integer NOT NULL
);
CREATE TABLE history.change_orders (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    state text NOT NULL,
    version_ids bigint[] NOT NULL,
    replacements jsonb NOT NULL,
    root_ids bigint[] NOT NULL,
    in_force_from_date date,
    in_force_from_serial text,
    author text NOT NULL,
    approved_by text,
    approved_digest text,
    approved_impact text
);
CREATE TABLE history.concept_relationships (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE TABLE history.concepts (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    namespace text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    market_context text
);
CREATE TABLE history.configuration_designs (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    configuration_item_id bigint NOT NULL,
    definition_id bigint,
    version_id bigint,
    name text NOT NULL,
    description text,
    only_carries_effectivities boolean NOT NULL
);
CREATE TABLE history.configuration_item_relationships (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE TABLE history.configuration_items (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    concept_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    purpose text,
    feature_association_ids bigint[] NOT NULL
);
CREATE TABLE history.definition_relationships (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    number text,
    name text NOT NULL,
    description text,
    is_definition_usage boolean NOT NULL
);
CREATE TABLE history.definitions (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    version_id bigint NOT NULL,
    view text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    life_cycle_stage text NOT NULL,
    properties jsonb NOT NULL,
    geometry text,
    shape_source text,
    external_file text
);
CREATE TABLE history.effectivities (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    usage_id bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    configuration_design_id bigint,
    start_date date,
    end_date date,
    start_serial text,
    end_serial text,
    lot_number text,
    lot_size_value public.exact_decimal,
    lot_size_unit text,
    lot_size_text text
);
CREATE TABLE history.feature_associations (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    concept_id bigint NOT NULL,
    feature_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE TABLE history.feature_relationships (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE TABLE history.features (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    namespace text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    condition jsonb
);
CREATE TABLE history.make_from_groups (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    member_ids bigint[] NOT NULL,
    name text NOT NULL,
    description text
);
CREATE TABLE history.occurrence_relationships (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    occurrence_id bigint NOT NULL,
    usage_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE TABLE history.offers (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    product_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    manufacturer text,
    mpn text,
    supplier text,
    sku text,
    url text,
    ranking integer,
    minimum public.exact_decimal,
    multiple public.exact_decimal,
    prices jsonb NOT NULL
);
CREATE TABLE history.packages (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    definition_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    original_id bigint,
    geometric_status text,
    external_geometric_status text,
    terminal_separation_value public.exact_decimal,
    terminal_separation_unit text,
    terminal_separation_text text
);
CREATE TABLE history.products (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    namespace text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    kind text NOT NULL,
    categories text[] NOT NULL,
    unit text NOT NULL,
    equals jsonb DEFAULT '[]'::jsonb NOT NULL
);
CREATE TABLE history.substitutes (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    base_id bigint NOT NULL,
    substitute_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    ranking integer,
    ranking_rationale text
);
CREATE TABLE history.terminals (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    package_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    original_id bigint,
    shape_formed boolean NOT NULL,
    trimmed_length jsonb,
    surface_preparation text
);
CREATE TABLE history.usages (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    kind text NOT NULL,
    parent_id bigint NOT NULL,
    child_id bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    reference_designator text,
    quantity_value public.exact_decimal,
    quantity_unit text,
    quantity_text text,
    ranking integer,
    ranking_rationale text,
    upper_usage_id bigint,
    next_usage_id bigint,
    condition jsonb,
    placement jsonb,
    find_number text,
    scrap public.exact_decimal,
    setup_quantity_value public.exact_decimal,
    setup_quantity_unit text,
    setup_quantity_text text
);
CREATE TABLE history.versions (
    ended_txn bigint NOT NULL,
    id bigint NOT NULL,
    txn bigint NOT NULL,
    product_id bigint NOT NULL,
    revision text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    make_or_buy text NOT NULL,
    state text NOT NULL,
    stated_revision text,
    in_force_from_date date,
    in_force_from_serial text,
    change_order_id bigint
);
CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.alternates (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    base_id bigint NOT NULL,
    alternate_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    basis text NOT NULL,
    CONSTRAINT "alternate_product_relationship.WR1" CHECK ((base_id <> alternate_id)),
    CONSTRAINT "alternate_product_relationship.WR2" CHECK ((basis ~ '\S'::text))
);
CREATE SEQUENCE public.alternates_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.alternates_id_seq OWNED BY public.alternates.id;
CREATE TABLE public.assembly_feature_relationships (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    representation jsonb
);
CREATE SEQUENCE public.assembly_feature_relationships_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.assembly_feature_relationships_id_seq OWNED BY public.assembly_feature_relationships.id;
CREATE TABLE public.assembly_features (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    definition_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    representations jsonb NOT NULL
);
CREATE SEQUENCE public.assembly_features_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.assembly_features_id_seq OWNED BY public.assembly_features.id;
CREATE TABLE public.attachments (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    version_id bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    description text,
    digest text NOT NULL COLLATE pg_catalog."C",
    size integer NOT NULL
);
CREATE SEQUENCE public.attachments_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.attachments_id_seq OWNED BY public.attachments.id;
CREATE TABLE public.baselines (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    description text,
    change integer NOT NULL
);
CREATE SEQUENCE public.baselines_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.baselines_id_seq OWNED BY public.baselines.id;
CREATE TABLE public.change_orders (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    state text NOT NULL,
    version_ids bigint[] NOT NULL,
    replacements jsonb NOT NULL,
    root_ids bigint[] NOT NULL,
    in_force_from_date date,
    in_force_from_serial text,
    author text NOT NULL,
    approved_by text,
    approved_digest text,
    approved_impact text,
    CONSTRAINT change_orders_state_check CHECK ((state = ANY (ARRAY['open'::text, 'approved'::text, 'applied'::text, 'rejected'::text, 'cancelled'::text])))
);
CREATE SEQUENCE public.change_orders_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.change_orders_id_seq OWNED BY public.change_orders.id;
CREATE TABLE public.change_orders_replacements (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE TABLE public.change_orders_root_ids (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE TABLE public.change_orders_version_ids (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE TABLE public.changes (
    number bigint NOT NULL,
    txn bigint NOT NULL,
    author text NOT NULL,
    committed_at timestamp with time zone NOT NULL,
    message text,
    summary json NOT NULL
);
CREATE TABLE public.concept_relationships (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE SEQUENCE public.concept_relationships_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.concept_relationships_id_seq OWNED BY public.concept_relationships.id;
CREATE TABLE public.concepts (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    namespace text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    market_context text
);
CREATE SEQUENCE public.concepts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.concepts_id_seq OWNED BY public.concepts.id;
CREATE TABLE public.configuration_designs (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    configuration_item_id bigint NOT NULL,
    definition_id bigint,
    version_id bigint,
    name text NOT NULL,
    description text,
    only_carries_effectivities boolean NOT NULL,
    CONSTRAINT "tenon.value" CHECK ((num_nonnulls(definition_id, version_id) = 1))
);
CREATE SEQUENCE public.configuration_designs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.configuration_designs_id_seq OWNED BY public.configuration_designs.id;
CREATE TABLE public.configuration_item_relationships (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE SEQUENCE public.configuration_item_relationships_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.configuration_item_relationships_id_seq OWNED BY public.configuration_item_relationships.id;
CREATE TABLE public.configuration_items (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    concept_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    purpose text,
    feature_association_ids bigint[] NOT NULL
);
CREATE TABLE public.configuration_items_feature_association_ids (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE SEQUENCE public.configuration_items_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.configuration_items_id_seq OWNED BY public.configuration_items.id;
CREATE TABLE public.definition_relationships (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    number text,
    name text NOT NULL,
    description text,
    is_definition_usage boolean NOT NULL
);
CREATE SEQUENCE public.definition_relationships_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.definition_relationships_id_seq OWNED BY public.definition_relationships.id;
CREATE TABLE public.definitions (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    version_id bigint NOT NULL,
    view text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    life_cycle_stage text NOT NULL,
    properties jsonb NOT NULL,
    geometry text,
    shape_source text,
    external_file text
);
CREATE SEQUENCE public.definitions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.definitions_id_seq OWNED BY public.definitions.id;
CREATE TABLE public.effectivities (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    usage_id bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    configuration_design_id bigint,
    start_date date,
    end_date date,
    start_serial text,
    end_serial text,
    lot_number text,
    lot_size_value public.exact_decimal,
    lot_size_unit text,
    lot_size_text text,
    CONSTRAINT "tenon.effectivity_range" CHECK (((num_nonnulls(COALESCE(start_date, end_date), COALESCE(start_serial, end_serial), lot_number) <= 1) AND (start_date <= end_date) AND (public.natural_key(start_serial) <= public.natural_key(end_serial)) AND ((lot_size_value)::numeric > (0)::numeric)))
);
CREATE SEQUENCE public.effectivities_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.effectivities_id_seq OWNED BY public.effectivities.id;
CREATE TABLE public.feature_associations (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    concept_id bigint NOT NULL,
    feature_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE SEQUENCE public.feature_associations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.feature_associations_id_seq OWNED BY public.feature_associations.id;
CREATE TABLE public.feature_relationships (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    relating_id bigint NOT NULL,
    related_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE SEQUENCE public.feature_relationships_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.feature_relationships_id_seq OWNED BY public.feature_relationships.id;
CREATE TABLE public.features (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    namespace text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    condition jsonb
);
CREATE TABLE public.features_condition (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE SEQUENCE public.features_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.features_id_seq OWNED BY public.features.id;
CREATE TABLE public.idempotency_keys (
    author text NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    request_digest text NOT NULL,
    answer text,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);
CREATE TABLE public.import_files (
    import_id bigint NOT NULL,
    "position" integer NOT NULL,
    name text,
    digest text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.imports (
    id bigint NOT NULL,
    namespace text NOT NULL,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    status text NOT NULL,
    outcome json NOT NULL,
    txn bigint,
    CONSTRAINT imports_status_check CHECK ((status = ANY (ARRAY['running'::text, 'done'::text, 'failed'::text, 'interrupted'::text])))
);
CREATE SEQUENCE public.imports_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.imports_id_seq OWNED BY public.imports.id;
CREATE TABLE public.make_from_groups (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    member_ids bigint[] NOT NULL,
    name text NOT NULL,
    description text,
    CONSTRAINT "make_from_usage_option_group.members" CHECK ((cardinality(member_ids) >= 2))
);
CREATE SEQUENCE public.make_from_groups_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.make_from_groups_id_seq OWNED BY public.make_from_groups.id;
CREATE TABLE public.make_from_groups_member_ids (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE TABLE public.milestones (
    name text NOT NULL
);
CREATE TABLE public.occurrence_relationships (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    occurrence_id bigint NOT NULL,
    usage_id bigint NOT NULL,
    name text NOT NULL,
    description text
);
CREATE SEQUENCE public.occurrence_relationships_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.occurrence_relationships_id_seq OWNED BY public.occurrence_relationships.id;
CREATE TABLE public.offers (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    product_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    manufacturer text,
    mpn text,
    supplier text,
    sku text,
    url text,
    ranking integer,
    minimum public.exact_decimal,
    multiple public.exact_decimal,
    prices jsonb NOT NULL,
    CONSTRAINT "tenon.value" CHECK ((((minimum)::numeric > (0)::numeric) AND ((multiple)::numeric > (0)::numeric)))
);
CREATE SEQUENCE public.offers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.offers_id_seq OWNED BY public.offers.id;
CREATE TABLE public.packages (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    definition_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    original_id bigint,
    geometric_status text,
    external_geometric_status text,
    terminal_separation_value public.exact_decimal,
    terminal_separation_unit text,
    terminal_separation_text text,
    CONSTRAINT "altered_package.WR1" CHECK (((original_id IS NULL) OR (num_nonnulls(geometric_status, external_geometric_status) = 1))),
    CONSTRAINT "altered_package.package_to_be_altered" CHECK (((original_id IS NOT NULL) OR (num_nonnulls(geometric_status, external_geometric_status, terminal_separation_value) = 0))),
    CONSTRAINT packages_geometric_status_check CHECK ((geometric_status = ANY (ARRAY['undefined'::text, 'standard_datum_condition'::text, 'perpendicular_primary_datum_axis'::text, 'perpendicular_primary_datum_plane'::text])))
);
CREATE SEQUENCE public.packages_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.packages_id_seq OWNED BY public.packages.id;
CREATE TABLE public.products (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    namespace text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    kind text NOT NULL,
    categories text[] NOT NULL,
    unit text NOT NULL,
    equals jsonb DEFAULT '[]'::jsonb NOT NULL,
    CONSTRAINT products_kind_check CHECK ((kind = ANY (ARRAY['part'::text, 'software'::text, 'document'::text])))
);
CREATE SEQUENCE public.products_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.products_id_seq OWNED BY public.products.id;
CREATE TABLE public.source_chunks (
    digest text NOT NULL COLLATE pg_catalog."C",
    "position" integer NOT NULL,
    bytes bytea NOT NULL
);
ALTER TABLE ONLY public.source_chunks ALTER COLUMN bytes SET STORAGE EXTERNAL;
CREATE TABLE public.sources (
    digest text NOT NULL COLLATE pg_catalog."C",
    size bigint NOT NULL
);
CREATE TABLE public.substitutes (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    base_id bigint NOT NULL,
    substitute_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    ranking integer,
    ranking_rationale text,
    CONSTRAINT "assembly_component_usage_substitute.WR2" CHECK ((base_id <> substitute_id))
);
CREATE SEQUENCE public.substitutes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.substitutes_id_seq OWNED BY public.substitutes.id;
CREATE TABLE public.terminals (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    package_id bigint NOT NULL,
    name text NOT NULL,
    description text,
    original_id bigint,
    shape_formed boolean NOT NULL,
    trimmed_length jsonb,
    surface_preparation text,
    CONSTRAINT "altered_package_terminal.abstract" CHECK (((original_id IS NULL) OR shape_formed OR (num_nonnulls(trimmed_length, surface_preparation) > 0))),
    CONSTRAINT "altered_package_terminal.terminal_to_be_altered" CHECK (((original_id IS NOT NULL) OR ((NOT shape_formed) AND (num_nonnulls(trimmed_length, surface_preparation) = 0)))),
    CONSTRAINT "length_trimmed_terminal.trimmed_length" CHECK (((trimmed_length IS NULL) OR ((trimmed_length ->> 'value'::text) IS NOT NULL))),
    CONSTRAINT "surface_prepped_terminal.surface_preparation" CHECK ((surface_preparation ~ '\S'::text))
);
CREATE SEQUENCE public.terminals_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.terminals_id_seq OWNED BY public.terminals.id;
CREATE TABLE public.tokens (
    id bigint NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL,
    digest text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone,
    revoked_at timestamp with time zone,
    CONSTRAINT tokens_role_check CHECK ((role = ANY (ARRAY['viewer'::text, 'editor'::text, 'releaser'::text, 'admin'::text])))
);
CREATE SEQUENCE public.tokens_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.tokens_id_seq OWNED BY public.tokens.id;
CREATE SEQUENCE public.txns
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE public.usages (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    kind text NOT NULL,
    parent_id bigint NOT NULL,
    child_id bigint NOT NULL,
    number text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    reference_designator text,
    quantity_value public.exact_decimal,
    quantity_unit text,
    quantity_text text,
    ranking integer,
    ranking_rationale text,
    upper_usage_id bigint,
    next_usage_id bigint,
    condition jsonb,
    placement jsonb,
    find_number text,
    scrap public.exact_decimal,
    setup_quantity_value public.exact_decimal,
    setup_quantity_unit text,
    setup_quantity_text text,
    CONSTRAINT "make_from_usage_option.WR1" CHECK (((kind <> 'make_from'::text) OR ((quantity_value)::numeric > (0)::numeric))),
    CONSTRAINT "quantified_assembly_component_usage.WR1" CHECK (((kind = 'make_from'::text) OR ((quantity_value)::numeric > (0)::numeric))),
    CONSTRAINT "specified_higher_usage_occurrence.WR1" CHECK ((upper_usage_id <> id)),
    CONSTRAINT "tenon.allowance" CHECK ((((scrap)::numeric >= (0)::numeric) AND ((scrap)::numeric < (1)::numeric) AND ((setup_quantity_value)::numeric >= (0)::numeric) AND (setup_quantity_text IS NULL) AND ((setup_quantity_value IS NULL) = (setup_quantity_unit IS NULL)))),
    CONSTRAINT "tenon.value" CHECK ((((quantity_value IS NULL) = (quantity_unit IS NULL)) AND ((quantity_value IS NULL) OR (quantity_text IS NULL)) AND ((kind = 'make_from'::text) = (ranking IS NOT NULL)) AND ((kind = 'higher'::text) = (upper_usage_id IS NOT NULL)) AND ((kind = 'higher'::text) = (next_usage_id IS NOT NULL)))),
    CONSTRAINT usages_kind_check CHECK ((kind = ANY (ARRAY['next'::text, 'higher'::text, 'promissory'::text, 'component'::text, 'make_from'::text, 'general'::text])))
);
CREATE TABLE public.usages_condition (
    owner_id bigint NOT NULL,
    target_id bigint NOT NULL
);
CREATE SEQUENCE public.usages_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.usages_id_seq OWNED BY public.usages.id;
CREATE TABLE public.versions (
    id bigint NOT NULL,
    txn bigint DEFAULT public.current_txn() NOT NULL,
    product_id bigint NOT NULL,
    revision text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    description text,
    make_or_buy text NOT NULL,
    state text NOT NULL,
    stated_revision text,
    in_force_from_date date,
    in_force_from_serial text,
    change_order_id bigint,
    CONSTRAINT versions_make_or_buy_check CHECK ((make_or_buy = ANY (ARRAY['made'::text, 'bought'::text, 'not_known'::text]))),
    CONSTRAINT versions_state_check CHECK ((state = ANY (ARRAY['draft'::text, 'released'::text, 'obsolete'::text])))
);
CREATE SEQUENCE public.versions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.versions_id_seq OWNED BY public.versions.id;
ALTER TABLE ONLY public.alternates ALTER COLUMN id SET DEFAULT nextval('public.alternates_id_seq'::regclass);
ALTER TABLE ONLY public.assembly_feature_relationships ALTER COLUMN id SET DEFAULT nextval('public.assembly_feature_relationships_id_seq'::regclass);
ALTER TABLE ONLY public.assembly_features ALTER COLUMN id SET DEFAULT nextval('public.assembly_features_id_seq'::regclass);
ALTER TABLE ONLY public.attachments ALTER COLUMN id SET DEFAULT nextval('public.attachments_id_seq'::regclass);
ALTER TABLE ONLY public.baselines ALTER COLUMN id SET DEFAULT nextval('public.baselines_id_seq'::regclass);
ALTER TABLE ONLY public.change_orders ALTER COLUMN id SET DEFAULT nextval('public.change_orders_id_seq'::regclass);
ALTER TABLE ONLY public.concept_relationships ALTER COLUMN id SET DEFAULT nextval('public.concept_relationships_id_seq'::regclass);
ALTER TABLE ONLY public.concepts ALTER COLUMN id SET DEFAULT nextval('public.concepts_id_seq'::regclass);
ALTER TABLE ONLY public.configuration_designs ALTER COLUMN id SET DEFAULT nextval('public.configuration_designs_id_seq'::regclass);
ALTER TABLE ONLY public.configuration_item_relationships ALTER COLUMN id SET DEFAULT nextval('public.configuration_item_relationships_id_seq'::regclass);
ALTER TABLE ONLY public.configuration_items ALTER COLUMN id SET DEFAULT nextval('public.configuration_items_id_seq'::regclass);
ALTER TABLE ONLY public.definition_relationships ALTER COLUMN id SET DEFAULT nextval('public.definition_relationships_id_seq'::regclass);
ALTER TABLE ONLY public.definitions ALTER COLUMN id SET DEFAULT nextval('public.definitions_id_seq'::regclass);
ALTER TABLE ONLY public.effectivities ALTER COLUMN id SET DEFAULT nextval('public.effectivities_id_seq'::regclass);
ALTER TABLE ONLY public.feature_associations ALTER COLUMN id SET DEFAULT nextval('public.feature_associations_id_seq'::regclass);
ALTER TABLE ONLY public.feature_relationships ALTER COLUMN id SET DEFAULT nextval('public.feature_relationships_id_seq'::regclass);
ALTER TABLE ONLY public.features ALTER COLUMN id SET DEFAULT nextval('public.features_id_seq'::regclass);
ALTER TABLE ONLY public.imports ALTER COLUMN id SET DEFAULT nextval('public.imports_id_seq'::regclass);
ALTER TABLE ONLY public.make_from_groups ALTER COLUMN id SET DEFAULT nextval('public.make_from_groups_id_seq'::regclass);
ALTER TABLE ONLY public.occurrence_relationships ALTER COLUMN id SET DEFAULT nextval('public.occurrence_relationships_id_seq'::regclass);
ALTER TABLE ONLY public.offers ALTER COLUMN id SET DEFAULT nextval('public.offers_id_seq'::regclass);
ALTER TABLE ONLY public.packages ALTER COLUMN id SET DEFAULT nextval('public.packages_id_seq'::regclass);
ALTER TABLE ONLY public.products ALTER COLUMN id SET DEFAULT nextval('public.products_id_seq'::regclass);
ALTER TABLE ONLY public.substitutes ALTER COLUMN id SET DEFAULT nextval('public.substitutes_id_seq'::regclass);
ALTER TABLE ONLY public.terminals ALTER COLUMN id SET DEFAULT nextval('public.terminals_id_seq'::regclass);
ALTER TABLE ONLY public.tokens ALTER COLUMN id SET DEFAULT nextval('public.tokens_id_seq'::regclass);
ALTER TABLE ONLY public.usages ALTER COLUMN id SET DEFAULT nextval('public.usages_id_seq'::regclass);
ALTER TABLE ONLY public.versions ALTER COLUMN id SET DEFAULT nextval('public.versions_id_seq'::regclass);
INSERT INTO history.change_orders VALUES (1840997324330002, 1, 1840997324270608, 'CO-1', '', NULL, 'open', '{}', '[{"to_id": 23, "from_id": 22}]', '{}', NULL, '100', 'recorder', NULL, NULL, NULL);
INSERT INTO history.change_orders VALUES (1840997324339219, 1, 1840997324330002, 'CO-1', '', NULL, 'approved', '{}', '[{"to_id": 23, "from_id": 22}]', '{}', NULL, '100', 'recorder', 'reviewer', 'a854c010434ba3328a52df7d9ae51fec', '{"digest":"a854c010434ba3328a52df7d9ae51fec","assemblies":[{"product_id":18,"number":"PUMP","name":"","namespace":"default","from_revision":"A","to_revision":"B","in_force_from":{"date":null,"serial":"100"}},{"product_id":19,"number":"VALVE","name":"","namespace":"default","from_revision":"A","to_revision":"B","in_force_from":null}],"released":[{"product_id":21,"number":"SEAL2","name":"","namespace":"default","from_revision":null,"to_revision":"A","in_force_from":null}],"tops":[{"product_id":18,"number":"PUMP","name":"","namespace":"default","from_revision":"A","to_revision":"B","in_force_from":{"date":null,"serial":"100"},"definition_id":20,"view":"design","totals":[{"product_id":20,"number":"SEAL","name":"","from":{"value":"2","unit":"ea"},"to":{"value":"0","unit":"ea"},"change":{"value":"-2","unit":"ea"},"undecided":false},{"product_id":21,"number":"SEAL2","name":"","from":{"value":"0","unit":"ea"},"to":{"value":"2","unit":"ea"},"change":{"value":"2","unit":"ea"},"undecided":false}]}],"left":[],"violations":[]}');
INSERT INTO history.change_orders VALUES (1840997324400662, 2, 1840997324366868, 'CO-2', '', NULL, 'open', '{}', '[{"to_id": 24, "from_id": 23}]', '{}', NULL, '200', 'recorder', NULL, NULL, NULL);
INSERT INTO history.definitions VALUES (1840997324577824, 53, 1840997324564511, 52, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO history.definitions VALUES (1840997324577824, 54, 1840997324564511, 53, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO history.products VALUES (1840997324152839, 15, 1840997324088322, 'TYRE', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO history.products VALUES (1840997324577824, 41, 1840997324564511, 'BULB', 'sheet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO history.usages VALUES (1840997324114948, 15, 1840997324088322, 'next', 14, 17, 'CART>FLAG', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO history.usages VALUES (1840997324127237, 13, 1840997324088322, 'next', 14, 15, 'CART>AXLE', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO history.usages VALUES (1840997324138502, 14, 1840997324088322, 'next', 15, 16, 'AXLE>TYRE', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO history.usages VALUES (1840997324577824, 51, 1840997324564511, 'next', 54, 53, '1', '', NULL, NULL, 1, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324185610, 13, 1840997324088322, 13, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324185610, 14, 1840997324088322, 14, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324185610, 15, 1840997324088322, 15, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324185610, 17, 1840997324088322, 17, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324230669, 16, 1840997324088322, 16, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324261391, 19, 1840997324236814, 18, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324261391, 20, 1840997324236814, 19, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324261391, 21, 1840997324236814, 20, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324339219, 22, 1840997324236814, 21, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324577824, 52, 1840997324564511, 41, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO history.versions VALUES (1840997324577824, 53, 1840997324564511, 33, 'A.2', '', NULL, 'not_known', 'draft', '1', NULL, NULL, NULL);
INSERT INTO public._sqlx_migrations VALUES (1, 'changes', '2026-12-21 10:29:08.754765+00', true, '\x78cf924b5df2e0667f9597afcf64e11871106cc0f8162134a055d160853b3f634d61e7abad83843655eabe42bfbbbb0e', 6532142);
INSERT INTO public._sqlx_migrations VALUES (2, 'requests', '2026-12-21 10:29:08.762103+00', true, '\xf65cf9ccdda3447ebbdf677b85dc53920e3a943d3541a73a8eef2edbbd32e6baae993e98c71bab7982e7eb4acf7aa791', 19554626);
INSERT INTO public._sqlx_migrations VALUES (3, 'identification', '2026-12-21 10:29:08.782109+00', true, '\x799eb48308f5bf0ef78a4556c2d51fae5a3bc3a21a001b3e2deb911c59c9ad7bb8d0d42c3bd4d76a4fd5acc6029615c1', 19186386);
INSERT INTO public._sqlx_migrations VALUES (4, 'concepts', '2026-12-21 10:29:08.801837+00', true, '\x99a7563c093f7535771099494503bc35a09e7e25d9da4049fc618213b4ccb3d21e5da753cdff439266fb166999ca17d2', 35878653);
INSERT INTO public._sqlx_migrations VALUES (5, 'structure', '2026-12-21 10:29:08.838493+00', true, '\x7eb7ce03fddd0d89e6bcbd6088d052650e6326c5c17eedbd52d29fc8fa3dc58c635d42c9c4c0c84a6641ed7c0237bfda', 51490147);
INSERT INTO public._sqlx_migrations VALUES (6, 'configuration', '2026-12-21 10:29:08.890663+00', true, '\x025f67c4cbb6021e6282a6070b5e8f74f0c5072e21c6e93deb3be4a398fd00cdd119f7ffe5efcdfc1884702cff5722b4', 32698049);
INSERT INTO public._sqlx_migrations VALUES (7, 'modules', '2026-12-21 10:29:08.92403+00', true, '\x6f453c101639aa8064277bb4801d8b591499a989d96d9f81b1bd630ba72424a6993971816ad52a83574a76553ffa3c1b', 29471817);
INSERT INTO public._sqlx_migrations VALUES (8, 'baselines', '2026-12-21 10:29:08.954058+00', true, '\x756f726ca5c9e5b3284b26e49e86c48f6a62ebd771e471027875d297f7f5c7c8fa2b06759227e520028ae04eca9a6d49', 6704650);
INSERT INTO public._sqlx_migrations VALUES (9, 'tokens', '2026-12-21 10:29:08.961083+00', true, '\x4df25bbad158ec95d941857ead245f9456434edd52746ecb5b3c04e204c37a0f7b11f7ea03fdc5c21f19ac02a4d81ba0', 3776893);
INSERT INTO public._sqlx_migrations VALUES (10, 'carriers', '2026-12-21 10:29:08.965183+00', true, '\xfbffbcb6a2908ad4d1ff699e566aef49d406750f3ec1710fe04f3068b199443bab167bcfb50546d1bc3780d98757b2d2', 10978645);
INSERT INTO public._sqlx_migrations VALUES (11, 'cut-ins', '2026-12-21 10:29:08.976648+00', true, '\x787e92d2d2306317b1148cd94887cdca385c614da2b814e26ff6c29ac5d0dcedc2c4838ccbefc99179b29d35fe559ff1', 785662);
INSERT INTO public._sqlx_migrations VALUES (12, 'definition usages', '2026-12-21 10:29:08.977665+00', true, '\x9bd35183cf476a2bac4e9f28299a84270e3b2f37bc5cf07eac5516f68089d69133706eea027f994af14414398e3fcd68', 10056199);
INSERT INTO public._sqlx_migrations VALUES (13, 'change orders', '2026-12-21 10:29:08.988179+00', true, '\xe0f4712f9ba2120f231d651a075dac7c7b1828485a3fb98722a5fd952c590864ea82f8ca249aae53fb3a36272a32d04f', 28631063);
INSERT INTO public._sqlx_migrations VALUES (14, 'repeated uploads', '2026-12-21 10:29:09.01739+00', true, '\xbea2272ff5c0e17eb60a18648146b954ce358ff55816737479ff026617c93c57481b819fdba7c5ee669de749b32db247', 1519276);
INSERT INTO public._sqlx_migrations VALUES (15, 'ordering', '2026-12-21 10:29:09.019163+00', true, '\xb89c421c4ef4e22a85b23dba977793e72f027a43bdfdbef2c409dafe0ffdfee129596c58e010b6034cccda2689590b84', 19213587);
INSERT INTO public._sqlx_migrations VALUES (16, 'attachments', '2026-12-21 10:29:09.038931+00', true, '\xa0b0d0b9cc256247d6e0f6d8885b65b5ac1e04b023fb175caaf93bc6448ae96f35f86030cb646035442c2b288b73a93b', 7489791);
INSERT INTO public.alternates VALUES (1, 1840997323921409, 3, 4, '', NULL, 'fits');
INSERT INTO public.assembly_feature_relationships VALUES (1, 1840997323921409, 1, 2, '', NULL, '{"kind": "constrained_motion", "name": "n", "rep_1": "axis", "rep_2": "axis", "description": null, "transformation": {"axis": [0.0, 0.0, 1.0], "unit": "mm", "location": [0.0, 0.0, 3.0], "ref_direction": [0.0, 1.0, 0.0]}}');
INSERT INTO public.assembly_feature_relationships VALUES (2, 1840997323921409, 3, 4, '', NULL, '{"kind": "geometric_constraint", "name": "n", "rep_1": "axis", "rep_2": "axis", "description": null, "transformation": {"axis": [0.0, 0.0, 1.0], "unit": "mm", "location": [0.0, 0.0, 3.0], "ref_direction": [0.0, 1.0, 0.0]}}');
INSERT INTO public.assembly_feature_relationships VALUES (3, 1840997323921409, 5, 6, '', NULL, '{"kind": "free_motion", "name": "n", "rep_1": "axis", "rep_2": "axis", "description": null, "transformation": {"axis": [0.0, 0.0, 1.0], "unit": "mm", "location": [0.0, 0.0, 3.0], "ref_direction": [0.0, 1.0, 0.0]}}');
INSERT INTO public.assembly_features VALUES (1, 1840997323921409, 8, 'constrained_motion', NULL, '[{"name": "axis", "placement": {"axis": [0.707106781187, 0.707106781187, 0.0], "unit": "mm", "location": [25.4, 50.8, 12.7], "ref_direction": [0.707106781187, -0.707106781187, 0.0]}}]');
INSERT INTO public.assembly_features VALUES (2, 1840997323921409, 9, 'constrained_motion', NULL, '[{"name": "axis", "placement": {"axis": [0.707106781187, 0.707106781187, 0.0], "unit": "mm", "location": [25.4, 50.8, 12.7], "ref_direction": [0.707106781187, -0.707106781187, 0.0]}}]');
INSERT INTO public.assembly_features VALUES (3, 1840997323921409, 10, 'geometric_constraint', NULL, '[{"name": "axis", "placement": {"axis": [0.707106781187, 0.707106781187, 0.0], "unit": "mm", "location": [25.4, 50.8, 12.7], "ref_direction": [0.707106781187, -0.707106781187, 0.0]}}]');
INSERT INTO public.assembly_features VALUES (4, 1840997323921409, 8, 'geometric_constraint', NULL, '[{"name": "axis", "placement": {"axis": [0.707106781187, 0.707106781187, 0.0], "unit": "mm", "location": [25.4, 50.8, 12.7], "ref_direction": [0.707106781187, -0.707106781187, 0.0]}}]');
INSERT INTO public.assembly_features VALUES (5, 1840997323921409, 7, 'free_motion', NULL, '[{"name": "axis", "placement": {"axis": [0.707106781187, 0.707106781187, 0.0], "unit": "mm", "location": [25.4, 50.8, 12.7], "ref_direction": [0.707106781187, -0.707106781187, 0.0]}}]');
INSERT INTO public.assembly_features VALUES (6, 1840997323921409, 10, 'free_motion', NULL, '[{"name": "axis", "placement": {"axis": [0.707106781187, 0.707106781187, 0.0], "unit": "mm", "location": [25.4, 50.8, 12.7], "ref_direction": [0.707106781187, -0.707106781187, 0.0]}}]');
INSERT INTO public.attachments VALUES (1, 1840997324175369, 13, 'cart.txt', NULL, '967cc2fe7849088f4140234ac84b120091c2836e5eccf3d37278f983cc926d61', 7);
INSERT INTO public.attachments VALUES (2, 1840997324194827, 18, 'cart.txt', NULL, '967cc2fe7849088f4140234ac84b120091c2836e5eccf3d37278f983cc926d61', 7);
INSERT INTO public.baselines VALUES (1, 1840997324109827, 'first', NULL, 2);
INSERT INTO public.change_orders VALUES (1, 1840997324339219, 'CO-1', '', NULL, 'applied', '{}', '[{"to_id": 23, "from_id": 22}]', '{}', NULL, '100', 'recorder', 'reviewer', 'a854c010434ba3328a52df7d9ae51fec', '{"digest":"a854c010434ba3328a52df7d9ae51fec","assemblies":[{"product_id":18,"number":"PUMP","name":"","namespace":"default","from_revision":"A","to_revision":"B","in_force_from":{"date":null,"serial":"100"}},{"product_id":19,"number":"VALVE","name":"","namespace":"default","from_revision":"A","to_revision":"B","in_force_from":null}],"released":[{"product_id":21,"number":"SEAL2","name":"","namespace":"default","from_revision":null,"to_revision":"A","in_force_from":null}],"tops":[{"product_id":18,"number":"PUMP","name":"","namespace":"default","from_revision":"A","to_revision":"B","in_force_from":{"date":null,"serial":"100"},"definition_id":20,"view":"design","totals":[{"product_id":20,"number":"SEAL","name":"","from":{"value":"2","unit":"ea"},"to":{"value":"0","unit":"ea"},"change":{"value":"-2","unit":"ea"},"undecided":false},{"product_id":21,"number":"SEAL2","name":"","from":{"value":"0","unit":"ea"},"to":{"value":"2","unit":"ea"},"change":{"value":"2","unit":"ea"},"undecided":false}]}],"left":[],"violations":[]}');
INSERT INTO public.change_orders VALUES (2, 1840997324400662, 'CO-2', '', NULL, 'approved', '{}', '[{"to_id": 24, "from_id": 23}]', '{}', NULL, '200', 'recorder', 'reviewer', '0f73dc6c0a7c421930240bccfae6708d', '{"digest":"0f73dc6c0a7c421930240bccfae6708d","assemblies":[{"product_id":18,"number":"PUMP","name":"","namespace":"default","from_revision":"B","to_revision":"C","in_force_from":{"date":null,"serial":"200"}},{"product_id":19,"number":"VALVE","name":"","namespace":"default","from_revision":"B","to_revision":"C","in_force_from":null}],"released":[{"product_id":22,"number":"SEAL3","name":"","namespace":"default","from_revision":null,"to_revision":"A","in_force_from":null}],"tops":[{"product_id":18,"number":"PUMP","name":"","namespace":"default","from_revision":"B","to_revision":"C","in_force_from":{"date":null,"serial":"200"},"definition_id":27,"view":"design","totals":[{"product_id":21,"number":"SEAL2","name":"","from":{"value":"2","unit":"ea"},"to":{"value":"0","unit":"ea"},"change":{"value":"-2","unit":"ea"},"undecided":false},{"product_id":22,"number":"SEAL3","name":"","from":{"value":"0","unit":"ea"},"to":{"value":"2","unit":"ea"},"change":{"value":"2","unit":"ea"},"undecided":false}]}],"left":[],"violations":[]}');
INSERT INTO public.change_orders_replacements VALUES (1, 22);
INSERT INTO public.change_orders_replacements VALUES (1, 23);
INSERT INTO public.change_orders_replacements VALUES (2, 23);
INSERT INTO public.change_orders_replacements VALUES (2, 24);
INSERT INTO public.changes VALUES (1, 1840997323921409, 'recorder', '2026-12-21 10:29:09.26715+00', NULL, '{"counts":{"alternates":{"created":1},"assembly-feature-relationships":{"created":3},"assembly-features":{"created":6},"concept-relationships":{"created":1},"concepts":{"created":2},"configuration-designs":{"created":1},"configuration-item-relationships":{"created":1},"configuration-items":{"created":2},"definition-relationships":{"created":1},"definitions":{"created":13},"effectivities":{"created":4},"feature-associations":{"created":3},"feature-relationships":{"created":1},"features":{"created":3},"make-from-groups":{"created":1},"occurrence-relationships":{"created":1},"packages":{"created":3},"products":{"created":12},"substitutes":{"created":2},"terminals":{"created":6},"usages":{"created":12},"versions":{"created":12}},"records":[{"collection":"products","id":1,"action":"created"},{"collection":"versions","id":1,"action":"created"},{"collection":"definitions","id":1,"action":"created"},{"collection":"products","id":2,"action":"created"},{"collection":"versions","id":2,"action":"created"},{"collection":"definitions","id":2,"action":"created"},{"collection":"products","id":3,"action":"created"},{"collection":"versions","id":3,"action":"created"},{"collection":"definitions","id":3,"action":"created"},{"collection":"products","id":4,"action":"created"},{"collection":"versions","id":4,"action":"created"},{"collection":"definitions","id":4,"action":"created"},{"collection":"products","id":5,"action":"created"},{"collection":"versions","id":5,"action":"created"},{"collection":"definitions","id":5,"action":"created"},{"collection":"definitions","id":6,"action":"created"},{"collection":"usages","id":1,"action":"created"},{"collection":"usages","id":2,"action":"created"},{"collection":"usages","id":3,"action":"created"},{"collection":"usages","id":4,"action":"created"},{"collection":"concepts","id":1,"action":"created"},{"collection":"features","id":1,"action":"created"},{"collection":"feature-associations","id":1,"action":"created"},{"collection":"features","id":2,"action":"created"},{"collection":"feature-associations","id":2,"action":"created"},{"collection":"features","id":3,"action":"created"},{"collection":"feature-associations","id":3,"action":"created"},{"collection":"concepts","id":2,"action":"created"},{"collection":"products","id":6,"action":"created"},{"collection":"versions","id":6,"action":"created"},{"collection":"definitions","id":7,"action":"created"},{"collection":"products","id":7,"action":"created"},{"collection":"versions","id":7,"action":"created"},{"collection":"definitions","id":8,"action":"created"},{"collection":"products","id":8,"action":"created"},{"collection":"versions","id":8,"action":"created"},{"collection":"definitions","id":9,"action":"created"},{"collection":"products","id":9,"action":"created"},{"collection":"versions","id":9,"action":"created"},{"collection":"definitions","id":10,"action":"created"},{"collection":"usages","id":5,"action":"created"},{"collection":"usages","id":6,"action":"created"},{"collection":"assembly-features","id":1,"action":"created"},{"collection":"assembly-features","id":2,"action":"created"},{"collection":"assembly-feature-relationships","id":1,"action":"created"},{"collection":"assembly-features","id":3,"action":"created"},{"collection":"assembly-features","id":4,"action":"created"},{"collection":"assembly-feature-relationships","id":2,"action":"created"},{"collection":"assembly-features","id":5,"action":"created"},{"collection":"assembly-features","id":6,"action":"created"},{"collection":"assembly-feature-relationships","id":3,"action":"created"},{"collection":"products","id":10,"action":"created"},{"collection":"versions","id":10,"action":"created"},{"collection":"definitions","id":11,"action":"created"},{"collection":"products","id":11,"action":"created"},{"collection":"versions","id":11,"action":"created"},{"collection":"definitions","id":12,"action":"created"},{"collection":"products","id":12,"action":"created"},{"collection":"versions","id":12,"action":"created"},{"collection":"definitions","id":13,"action":"created"},{"collection":"packages","id":1,"action":"created"},{"collection":"packages","id":2,"action":"created"},{"collection":"packages","id":3,"action":"created"},{"collection":"terminals","id":1,"action":"created"},{"collection":"terminals","id":2,"action":"created"},{"collection":"terminals","id":3,"action":"created"},{"collection":"terminals","id":4,"action":"created"},{"collection":"terminals","id":5,"action":"created"},{"collection":"terminals","id":6,"action":"created"},{"collection":"configuration-items","id":1,"action":"created"},{"collection":"configuration-items","id":2,"action":"created"},{"collection":"usages","id":7,"action":"created"},{"collection":"concept-relationships","id":1,"action":"created"},{"collection":"feature-relationships","id":1,"action":"created"},{"collection":"configuration-item-relationships","id":1,"action":"created"},{"collection":"configuration-designs","id":1,"action":"created"},{"collection":"effectivities","id":1,"action":"created"},{"collection":"effectivities","id":2,"action":"created"},{"collection":"effectivities","id":3,"action":"created"},{"collection":"effectivities","id":4,"action":"created"},{"collection":"usages","id":8,"action":"created"},{"collection":"usages","id":9,"action":"created"},{"collection":"usages","id":10,"action":"created"},{"collection":"substitutes","id":1,"action":"created"},{"collection":"substitutes","id":2,"action":"created"},{"collection":"usages","id":11,"action":"created"},{"collection":"usages","id":12,"action":"created"},{"collection":"make-from-groups","id":1,"action":"created"},{"collection":"alternates","id":1,"action":"created"},{"collection":"occurrence-relationships","id":1,"action":"created"},{"collection":"definition-relationships","id":1,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (2, 1840997324088322, 'recorder', '2026-12-21 10:29:09.32268+00', NULL, '{"counts":{"definitions":{"created":5},"products":{"created":5},"usages":{"created":4},"versions":{"created":5}},"records":[{"collection":"products","id":13,"action":"created"},{"collection":"versions","id":13,"action":"created"},{"collection":"definitions","id":14,"action":"created"},{"collection":"products","id":14,"action":"created"},{"collection":"versions","id":14,"action":"created"},{"collection":"definitions","id":15,"action":"created"},{"collection":"products","id":15,"action":"created"},{"collection":"versions","id":15,"action":"created"},{"collection":"definitions","id":16,"action":"created"},{"collection":"products","id":16,"action":"created"},{"collection":"versions","id":16,"action":"created"},{"collection":"definitions","id":17,"action":"created"},{"collection":"products","id":17,"action":"created"},{"collection":"versions","id":17,"action":"created"},{"collection":"definitions","id":18,"action":"created"},{"collection":"usages","id":13,"action":"created"},{"collection":"usages","id":14,"action":"created"},{"collection":"usages","id":15,"action":"created"},{"collection":"usages","id":16,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (3, 1840997324109827, 'recorder', '2026-12-21 10:29:09.32862+00', NULL, '{"counts":{"baselines":{"created":1}},"records":[{"collection":"baselines","id":1,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (4, 1840997324114948, 'recorder', '2026-12-21 10:29:09.339917+00', 'no flag', '{"counts":{"usages":{"deleted":1}},"records":[{"collection":"usages","id":15,"action":"deleted"}],"import_id":null}');
INSERT INTO public.changes VALUES (5, 1840997324127237, 'recorder', '2026-12-21 10:29:09.351066+00', NULL, '{"counts":{"usages":{"updated":1}},"records":[{"collection":"usages","id":13,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (6, 1840997324138502, 'recorder', '2026-12-21 10:29:09.365152+00', NULL, '{"counts":{"usages":{"updated":1}},"records":[{"collection":"usages","id":14,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (7, 1840997324152839, 'recorder', '2026-12-21 10:29:09.373537+00', NULL, '{"counts":{"products":{"updated":1}},"records":[{"collection":"products","id":15,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (8, 1840997324166152, 'recorder', '2026-12-21 10:29:09.386171+00', NULL, '{"counts":{"offers":{"created":1}},"records":[{"collection":"offers","id":1,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (9, 1840997324175369, 'recorder', '2026-12-21 10:29:09.396403+00', NULL, '{"counts":{"attachments":{"created":1}},"records":[{"collection":"attachments","id":1,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (10, 1840997324185610, 'recorder', '2026-12-21 10:29:09.406737+00', 'Reviewed', '{"counts":{"versions":{"updated":4}},"records":[{"collection":"versions","id":13,"action":"updated"},{"collection":"versions","id":14,"action":"updated"},{"collection":"versions","id":15,"action":"updated"},{"collection":"versions","id":17,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (11, 1840997324194827, 'recorder', '2026-12-21 10:29:09.429099+00', NULL, '{"counts":{"attachments":{"created":1},"definitions":{"created":1},"usages":{"created":2},"versions":{"created":1}},"records":[{"collection":"versions","id":18,"action":"created"},{"collection":"definitions","id":19,"action":"created"},{"collection":"usages","id":17,"action":"created"},{"collection":"usages","id":18,"action":"created"},{"collection":"attachments","id":2,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (12, 1840997324218380, 'recorder', '2026-12-21 10:29:09.441115+00', NULL, '{"counts":{"usages":{"created":1}},"records":[{"collection":"usages","id":19,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (13, 1840997324230669, 'recorder', '2026-12-21 10:29:09.446308+00', NULL, '{"counts":{"versions":{"updated":1}},"records":[{"collection":"versions","id":16,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (14, 1840997324236814, 'recorder', '2026-12-21 10:29:09.471034+00', NULL, '{"counts":{"definitions":{"created":5},"products":{"created":5},"usages":{"created":2},"versions":{"created":5}},"records":[{"collection":"products","id":18,"action":"created"},{"collection":"versions","id":19,"action":"created"},{"collection":"definitions","id":20,"action":"created"},{"collection":"products","id":19,"action":"created"},{"collection":"versions","id":20,"action":"created"},{"collection":"definitions","id":21,"action":"created"},{"collection":"products","id":20,"action":"created"},{"collection":"versions","id":21,"action":"created"},{"collection":"definitions","id":22,"action":"created"},{"collection":"products","id":21,"action":"created"},{"collection":"versions","id":22,"action":"created"},{"collection":"definitions","id":23,"action":"created"},{"collection":"products","id":22,"action":"created"},{"collection":"versions","id":23,"action":"created"},{"collection":"definitions","id":24,"action":"created"},{"collection":"usages","id":20,"action":"created"},{"collection":"usages","id":21,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (15, 1840997324261391, 'recorder', '2026-12-21 10:29:09.480554+00', NULL, '{"counts":{"versions":{"updated":3}},"records":[{"collection":"versions","id":19,"action":"updated"},{"collection":"versions","id":20,"action":"updated"},{"collection":"versions","id":21,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (16, 1840997324270608, 'recorder', '2026-12-21 10:29:09.487757+00', NULL, '{"counts":{"change-orders":{"created":1}},"records":[{"collection":"change-orders","id":1,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (17, 1840997324330002, 'reviewer', '2026-12-21 10:29:09.54613+00', NULL, '{"counts":{"change-orders":{"updated":1}},"records":[{"collection":"change-orders","id":1,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (18, 1840997324339219, 'recorder', '2026-12-21 10:29:09.574078+00', 'Change order CO-1', '{"counts":{"change-orders":{"updated":1},"definitions":{"created":2},"usages":{"created":2,"updated":1},"versions":{"created":2,"updated":1}},"records":[{"collection":"versions","id":26,"action":"created"},{"collection":"versions","id":27,"action":"created"},{"collection":"definitions","id":27,"action":"created"},{"collection":"definitions","id":28,"action":"created"},{"collection":"usages","id":24,"action":"created"},{"collection":"usages","id":25,"action":"created"},{"collection":"usages","id":25,"action":"updated"},{"collection":"versions","id":22,"action":"updated"},{"collection":"change-orders","id":1,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (19, 1840997324366868, 'recorder', '2026-12-21 10:29:09.579234+00', NULL, '{"counts":{"change-orders":{"created":1}},"records":[{"collection":"change-orders","id":2,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (20, 1840997324400662, 'reviewer', '2026-12-21 10:29:09.612121+00', NULL, '{"counts":{"change-orders":{"updated":1}},"records":[{"collection":"change-orders","id":2,"action":"updated"}],"import_id":null}');
INSERT INTO public.changes VALUES (21, 1840997324409879, 'recorder', '2026-12-21 10:29:09.632388+00', NULL, '{"counts":{"definitions":{"created":3},"products":{"created":3},"usages":{"created":3},"versions":{"created":3}},"records":[{"collection":"products","id":23,"action":"created"},{"collection":"products","id":24,"action":"created"},{"collection":"products","id":25,"action":"created"},{"collection":"versions","id":30,"action":"created"},{"collection":"versions","id":31,"action":"created"},{"collection":"versions","id":32,"action":"created"},{"collection":"definitions","id":31,"action":"created"},{"collection":"definitions","id":32,"action":"created"},{"collection":"definitions","id":33,"action":"created"},{"collection":"usages","id":28,"action":"created"},{"collection":"usages","id":29,"action":"created"},{"collection":"usages","id":30,"action":"created"}],"import_id":1}');
INSERT INTO public.changes VALUES (23, 1840997324459033, 'recorder', '2026-12-21 10:29:09.688345+00', NULL, '{"counts":{"concepts":{"created":2},"configuration-designs":{"created":2},"configuration-items":{"created":3},"definitions":{"created":7},"effectivities":{"created":3},"feature-associations":{"created":3},"features":{"created":3},"products":{"created":7},"substitutes":{"created":1},"usages":{"created":6},"versions":{"created":7}},"records":[{"collection":"features","id":4,"action":"created"},{"collection":"features","id":5,"action":"created"},{"collection":"features","id":6,"action":"created"},{"collection":"products","id":26,"action":"created"},{"collection":"products","id":27,"action":"created"},{"collection":"products","id":28,"action":"created"},{"collection":"products","id":29,"action":"created"},{"collection":"products","id":30,"action":"created"},{"collection":"products","id":31,"action":"created"},{"collection":"products","id":32,"action":"created"},{"collection":"versions","id":35,"action":"created"},{"collection":"versions","id":36,"action":"created"},{"collection":"versions","id":37,"action":"created"},{"collection":"versions","id":38,"action":"created"},{"collection":"versions","id":39,"action":"created"},{"collection":"versions","id":40,"action":"created"},{"collection":"versions","id":41,"action":"created"},{"collection":"definitions","id":36,"action":"created"},{"collection":"definitions","id":37,"action":"created"},{"collection":"definitions","id":38,"action":"created"},{"collection":"definitions","id":39,"action":"created"},{"collection":"definitions","id":40,"action":"created"},{"collection":"definitions","id":41,"action":"created"},{"collection":"definitions","id":42,"action":"created"},{"collection":"usages","id":34,"action":"created"},{"collection":"usages","id":35,"action":"created"},{"collection":"usages","id":36,"action":"created"},{"collection":"usages","id":37,"action":"created"},{"collection":"usages","id":38,"action":"created"},{"collection":"usages","id":39,"action":"created"},{"collection":"substitutes","id":3,"action":"created"},{"collection":"concepts","id":3,"action":"created"},{"collection":"concepts","id":4,"action":"created"},{"collection":"feature-associations","id":4,"action":"created"},{"collection":"feature-associations","id":5,"action":"created"},{"collection":"feature-associations","id":6,"action":"created"},{"collection":"configuration-items","id":3,"action":"created"},{"collection":"configuration-items","id":4,"action":"created"},{"collection":"configuration-items","id":5,"action":"created"},{"collection":"configuration-designs","id":2,"action":"created"},{"collection":"configuration-designs","id":3,"action":"created"},{"collection":"effectivities","id":5,"action":"created"},{"collection":"effectivities","id":6,"action":"created"},{"collection":"effectivities","id":7,"action":"created"}],"import_id":3}');
INSERT INTO public.changes VALUES (26, 1840997324523548, 'recorder', '2026-12-21 10:29:09.744564+00', NULL, '{"counts":{"configuration-designs":{"created":1},"definitions":{"created":1},"effectivities":{"created":4},"occurrence-relationships":{"created":1},"substitutes":{"created":2},"usages":{"created":2},"versions":{"created":1}},"records":[{"collection":"versions","id":49,"action":"created"},{"collection":"definitions","id":50,"action":"created"},{"collection":"usages","id":48,"action":"created"},{"collection":"usages","id":49,"action":"created"},{"collection":"substitutes","id":4,"action":"created"},{"collection":"substitutes","id":5,"action":"created"},{"collection":"occurrence-relationships","id":2,"action":"created"},{"collection":"configuration-designs","id":4,"action":"created"},{"collection":"effectivities","id":8,"action":"created"},{"collection":"effectivities","id":9,"action":"created"},{"collection":"effectivities","id":10,"action":"created"},{"collection":"effectivities","id":11,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (27, 1840997324545053, 'recorder', '2026-12-21 10:29:09.759589+00', NULL, '{"counts":{"configuration-designs":{"created":1},"definitions":{"created":1},"effectivities":{"created":1},"usages":{"created":1},"versions":{"created":1}},"records":[{"collection":"versions","id":50,"action":"created"},{"collection":"definitions","id":51,"action":"created"},{"collection":"usages","id":50,"action":"created"},{"collection":"configuration-designs","id":5,"action":"created"},{"collection":"effectivities","id":12,"action":"created"}],"import_id":null}');
INSERT INTO public.changes VALUES (30, 1840997324577824, 'recorder', '2026-12-21 10:29:09.838465+00', 'Revert change 29', '{"counts":{"definitions":{"deleted":2},"products":{"deleted":1},"usages":{"deleted":1},"versions":{"deleted":2}},"records":[{"collection":"usages","id":51,"action":"deleted"},{"collection":"definitions","id":53,"action":"deleted"},{"collection":"definitions","id":54,"action":"deleted"},{"collection":"versions","id":52,"action":"deleted"},{"collection":"versions","id":53,"action":"deleted"},{"collection":"products","id":41,"action":"deleted"}],"import_id":null,"reverts":29}');
INSERT INTO public.changes VALUES (22, 1840997324430360, 'recorder', '2026-12-21 10:29:09.660735+00', NULL, '{"counts":{"definitions":{"created":2},"usages":{"created":3},"versions":{"created":2}},"records":[{"collection":"versions","id":33,"action":"created"},{"collection":"versions","id":34,"action":"created"},{"collection":"definitions","id":34,"action":"created"},{"collection":"definitions","id":35,"action":"created"},{"collection":"usages","id":31,"action":"created"},{"collection":"usages","id":32,"action":"created"},{"collection":"usages","id":33,"action":"created"}],"import_id":2}');
INSERT INTO public.changes VALUES (25, 1840997324512283, 'recorder', '2026-12-21 10:29:09.726963+00', NULL, '{"counts":{"definitions":{"created":3},"products":{"created":3},"usages":{"created":5},"versions":{"created":3}},"records":[{"collection":"products","id":37,"action":"created"},{"collection":"products","id":38,"action":"created"},{"collection":"products","id":39,"action":"created"},{"collection":"versions","id":46,"action":"created"},{"collection":"versions","id":47,"action":"created"},{"collection":"versions","id":48,"action":"created"},{"collection":"definitions","id":47,"action":"created"},{"collection":"definitions","id":48,"action":"created"},{"collection":"definitions","id":49,"action":"created"},{"collection":"usages","id":43,"action":"created"},{"collection":"usages","id":44,"action":"created"},{"collection":"usages","id":45,"action":"created"},{"collection":"usages","id":46,"action":"created"},{"collection":"usages","id":47,"action":"created"}],"import_id":5}');
INSERT INTO public.changes VALUES (29, 1840997324564511, 'recorder', '2026-12-21 10:29:09.780013+00', NULL, '{"counts":{"definitions":{"created":2},"products":{"created":1},"usages":{"created":1},"versions":{"created":2}},"records":[{"collection":"products","id":41,"action":"created"},{"collection":"versions","id":52,"action":"created"},{"collection":"versions","id":53,"action":"created"},{"collection":"definitions","id":53,"action":"created"},{"collection":"definitions","id":54,"action":"created"},{"collection":"usages","id":51,"action":"created"}],"import_id":6}');
INSERT INTO public.changes VALUES (24, 1840997324491802, 'recorder', '2026-12-21 10:29:09.71081+00', NULL, '{"counts":{"definitions":{"created":4},"products":{"created":4},"usages":{"created":3},"versions":{"created":4}},"records":[{"collection":"products","id":33,"action":"created"},{"collection":"products","id":34,"action":"created"},{"collection":"products","id":35,"action":"created"},{"collection":"products","id":36,"action":"created"},{"collection":"versions","id":42,"action":"created"},{"collection":"versions","id":43,"action":"created"},{"collection":"versions","id":44,"action":"created"},{"collection":"versions","id":45,"action":"created"},{"collection":"definitions","id":43,"action":"created"},{"collection":"definitions","id":44,"action":"created"},{"collection":"definitions","id":45,"action":"created"},{"collection":"definitions","id":46,"action":"created"},{"collection":"usages","id":40,"action":"created"},{"collection":"usages","id":41,"action":"created"},{"collection":"usages","id":42,"action":"created"}],"import_id":4}');
INSERT INTO public.changes VALUES (28, 1840997324556318, 'recorder', '2026-12-21 10:29:09.765462+00', NULL, '{"counts":{"definitions":{"created":1},"products":{"created":1},"versions":{"created":1}},"records":[{"collection":"products","id":40,"action":"created"},{"collection":"versions","id":51,"action":"created"},{"collection":"definitions","id":52,"action":"created"}],"import_id":null}');
INSERT INTO public.concept_relationships VALUES (1, 1840997323921409, 1, 2, '', NULL);
INSERT INTO public.concepts VALUES (1, 1840997323921409, 'C', 'default', '', NULL, NULL);
INSERT INTO public.concepts VALUES (2, 1840997323921409, 'D', 'default', '', NULL, NULL);
INSERT INTO public.concepts VALUES (3, 1840997324459033, 'T', 'fleet', '', NULL, NULL);
INSERT INTO public.concepts VALUES (4, 1840997324459033, 'E', 'fleet', '', NULL, NULL);
INSERT INTO public.configuration_designs VALUES (1, 1840997323921409, 1, 1, NULL, 'n', 'd', false);
INSERT INTO public.configuration_designs VALUES (2, 1840997324459033, 3, NULL, 35, '', NULL, false);
INSERT INTO public.configuration_designs VALUES (3, 1840997324459033, 5, NULL, 36, '', NULL, false);
INSERT INTO public.configuration_designs VALUES (4, 1840997324523548, 1, NULL, 49, 'carries effectivities', 'd', true);
INSERT INTO public.configuration_designs VALUES (5, 1840997324545053, 3, NULL, 50, 'carries effectivities', NULL, true);
INSERT INTO public.configuration_item_relationships VALUES (1, 1840997323921409, 1, 2, '', NULL);
INSERT INTO public.configuration_items VALUES (1, 1840997323921409, 'I', 1, '', NULL, NULL, '{1}');
INSERT INTO public.configuration_items VALUES (2, 1840997323921409, 'J', 1, '', NULL, NULL, '{}');
INSERT INTO public.configuration_items VALUES (3, 1840997324459033, 'T-LIFT', 3, '', NULL, NULL, '{4,5}');
INSERT INTO public.configuration_items VALUES (4, 1840997324459033, 'T-PLAIN', 3, '', NULL, NULL, '{}');
INSERT INTO public.configuration_items VALUES (5, 1840997324459033, 'E1', 4, '', NULL, NULL, '{}');
INSERT INTO public.configuration_items_feature_association_ids VALUES (1, 1);
INSERT INTO public.configuration_items_feature_association_ids VALUES (3, 4);
INSERT INTO public.configuration_items_feature_association_ids VALUES (3, 5);
INSERT INTO public.definition_relationships VALUES (1, 1840997323921409, 3, 6, NULL, 'definition usage', NULL, true);
INSERT INTO public.definitions VALUES (1, 1840997323921409, 1, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (2, 1840997323921409, 2, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (3, 1840997323921409, 3, 'design', '', NULL, 'design', '{"mass": {"unit": "lb", "value": "1"}, "finish": "raw"}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (4, 1840997323921409, 4, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (5, 1840997323921409, 5, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (6, 1840997323921409, 3, 'here', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (7, 1840997323921409, 6, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (8, 1840997323921409, 7, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (9, 1840997323921409, 8, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (10, 1840997323921409, 9, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (11, 1840997323921409, 10, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (12, 1840997323921409, 11, 'design', '', 'gull wing', 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (13, 1840997323921409, 12, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (14, 1840997324088322, 13, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (15, 1840997324088322, 14, 'design', '', NULL, 'design', '{"mass": {"unit": "kg", "value": "1.5"}}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (16, 1840997324088322, 15, 'design', '', NULL, 'design', '{"mass": {"unit": "lb", "value": "2"}}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (17, 1840997324088322, 16, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (18, 1840997324088322, 17, 'design', '', NULL, 'design', '{"mass": {"unit": "g", "value": "0"}}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (19, 1840997324194827, 18, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (20, 1840997324236814, 19, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (21, 1840997324236814, 20, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (22, 1840997324236814, 21, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (23, 1840997324236814, 22, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (24, 1840997324236814, 23, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (27, 1840997324339219, 26, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (28, 1840997324339219, 27, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (31, 1840997324409879, 30, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (32, 1840997324409879, 31, 'design', '', NULL, 'design', '{}', 'ccb79ff48624c4e8', 'bf3c61300f71294e3f197eaa0b9119dbd680db31225696d425e19dcdfb1a4cab/0#20', NULL);
INSERT INTO public.definitions VALUES (33, 1840997324409879, 32, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (34, 1840997324430360, 33, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (35, 1840997324430360, 34, 'design', '', NULL, 'design', '{}', '91c1c47f5e91b1c3', 'c9456248b81dbf976ace6e08bbb5d8aa318c9cf5932a579b81b9dc4c3c5477a5/0#20', NULL);
INSERT INTO public.definitions VALUES (36, 1840997324459033, 35, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (37, 1840997324459033, 36, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (38, 1840997324459033, 37, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (39, 1840997324459033, 38, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (40, 1840997324459033, 39, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (41, 1840997324459033, 40, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (42, 1840997324459033, 41, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (43, 1840997324491802, 42, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (44, 1840997324491802, 43, 'design', '', NULL, 'design', '{"mass": {"unit": "g", "value": "120"}}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (45, 1840997324491802, 44, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (46, 1840997324491802, 45, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (47, 1840997324512283, 46, 'design', '', NULL, 'design', '{"Value": "100n", "Footprint": "0402"}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (48, 1840997324512283, 47, 'design', '', NULL, 'design', '{"Value": "10k", "Footprint": "0603"}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (49, 1840997324512283, 48, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (50, 1840997324523548, 49, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (51, 1840997324545053, 50, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.definitions VALUES (52, 1840997324556318, 51, 'design', '', NULL, 'design', '{}', NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (1, 1840997323921409, 2, 'dates', 'n', NULL, 1, NULL, '2025-01-02', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (2, 1840997323921409, 2, 'serials', '', NULL, NULL, NULL, NULL, NULL, '9', NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (3, 1840997323921409, 2, 'lot', '', NULL, 1, NULL, NULL, NULL, NULL, 'L', NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (4, 1840997323921409, 3, 'always', '', NULL, 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (5, 1840997324459033, 35, 'old', '', NULL, 3, NULL, NULL, NULL, '99', NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (6, 1840997324459033, 36, 'new', '', NULL, 3, NULL, NULL, '100', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (7, 1840997324459033, 39, 'hook', '', NULL, 2, NULL, '2030-01-01', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (8, 1840997324523548, 48, 'dates', 'n', NULL, 4, NULL, '2025-01-02', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (9, 1840997324523548, 48, 'serials', '', NULL, NULL, NULL, NULL, NULL, '9', NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (10, 1840997324523548, 48, 'lot', '', NULL, 4, NULL, NULL, NULL, NULL, 'L', NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (11, 1840997324523548, 49, 'always', '', NULL, 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.effectivities VALUES (12, 1840997324545053, 50, 'hook', '', NULL, 5, NULL, '2030-01-01', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.feature_associations VALUES (1, 1840997323921409, 1, 1, '', NULL);
INSERT INTO public.feature_associations VALUES (2, 1840997323921409, 1, 2, '', NULL);
INSERT INTO public.feature_associations VALUES (3, 1840997323921409, 1, 3, '', NULL);
INSERT INTO public.feature_associations VALUES (4, 1840997324459033, 3, 4, '', NULL);
INSERT INTO public.feature_associations VALUES (5, 1840997324459033, 3, 5, '', NULL);
INSERT INTO public.feature_associations VALUES (6, 1840997324459033, 3, 6, '', NULL);
INSERT INTO public.feature_relationships VALUES (1, 1840997323921409, 1, 2, '', NULL);
INSERT INTO public.features VALUES (1, 1840997323921409, 'X', 'default', '', NULL, NULL);
INSERT INTO public.features VALUES (2, 1840997323921409, 'Y', 'default', '', NULL, NULL);
INSERT INTO public.features VALUES (3, 1840997323921409, 'R', 'default', '', NULL, '[1, 2, "NOT", "OR"]');
INSERT INTO public.features VALUES (4, 1840997324459033, 'LIFT', 'fleet', '', NULL, NULL);
INSERT INTO public.features VALUES (5, 1840997324459033, 'LONG', 'fleet', '', NULL, NULL);
INSERT INTO public.features VALUES (6, 1840997324459033, 'STABLE', 'fleet', '', NULL, '[4, 5, "IMPLIES"]');
INSERT INTO public.features_condition VALUES (3, 1);
INSERT INTO public.features_condition VALUES (3, 2);
INSERT INTO public.features_condition VALUES (6, 4);
INSERT INTO public.features_condition VALUES (6, 5);
INSERT INTO public.idempotency_keys VALUES ('recorder', 'once', 'ae31cea726ba7a6b6948b32e69bacdb71cea0190b953d60fcc03a5c6dd67ae1c', '{"status":201,"location":"/api/v1/products/40","etag":"\"1840997324556318\"","body":{"id":40,"number":"KEYED","namespace":"default","name":"","description":null,"kind":"part","categories":[],"unit":"ea","equals":[],"version_id":51,"definition_id":52}}', 1840997324556318, '2026-12-21 10:29:09.761859+00');
INSERT INTO public.import_files VALUES (1, 0, NULL, 'bf3c61300f71294e3f197eaa0b9119dbd680db31225696d425e19dcdfb1a4cab');
INSERT INTO public.import_files VALUES (2, 0, NULL, 'c9456248b81dbf976ace6e08bbb5d8aa318c9cf5932a579b81b9dc4c3c5477a5');
INSERT INTO public.import_files VALUES (3, 0, NULL, '22f7661f1e94c7af299a67c497adc9790219ec67f6f0814d89380aed2e2a9f1c');
INSERT INTO public.import_files VALUES (4, 0, NULL, '5c849691ded789ffec0fd5eabc3051d1d1da5d6480eeb5c03a961b39b2f1f918');
INSERT INTO public.import_files VALUES (5, 0, NULL, '0fc82be61f60ea452bc59ee4f31efe788536844915701821ae292591f26b7254');
INSERT INTO public.import_files VALUES (6, 0, NULL, '4d937b488e332471c4cf89d9bf5837da86e364340cd399043a5b6ac85f51f885');
INSERT INTO public.imports VALUES (1, 'cad', '2026-12-21 10:29:09.619235+00', 'done', '{"schema":"AUTOMOTIVE_DESIGN","encoding":"ascii","files":[{"name":null,"schema":"AUTOMOTIVE_DESIGN","encoding":"ascii"}],"read":{"definitions":3,"instances":22,"products":3,"usages":3,"versions":3},"created":{"definitions":3,"products":3,"usages":3,"versions":3},"roots":[{"definition_id":31,"number":"JIG","name":"Jig","revision":"1","view":"design"}],"added_versions":[],"warnings":[{"code":"blank_product_id","count":1,"line":13,"message":"A product has no id; it is numbered ''Spacer''."},{"code":"blank_revision","count":3,"line":11,"message":"A version has no revision; it is ''1''."},{"code":"repeated_usage_id","count":1,"line":19,"message":"usage ''1'' of BALL in JIG is in the file more than once; the repeat is now ''1 (2)''."}],"skipped":[],"not_interpreted":{"CARTESIAN_POINT":1,"LENGTH_UNIT+NAMED_UNIT+SI_UNIT":1,"PRODUCT_DEFINITION_SHAPE":1,"SHAPE_DEFINITION_REPRESENTATION":1,"SHAPE_REPRESENTATION":1,"SPHERE":1},"dry_run":false}', 1840997324409879);
INSERT INTO public.imports VALUES (2, 'cad', '2026-12-21 10:29:09.638942+00', 'done', '{"schema":"AUTOMOTIVE_DESIGN","encoding":"ascii","files":[{"name":null,"schema":"AUTOMOTIVE_DESIGN","encoding":"ascii"}],"read":{"definitions":3,"instances":22,"products":3,"usages":3,"versions":3},"created":{"definitions":2,"products":0,"usages":3,"versions":2},"roots":[{"definition_id":34,"number":"JIG","name":"Jig","revision":"2","view":"design"}],"added_versions":[{"number":"JIG","revision":"2","differs_from":"1","changes":["only stored: usage ''1'', 1 ea of BALL revision 1","only stored: usage ''1 (2)'', 1 ea of BALL revision 1","only in the file: usage ''1'', 1 ea of BALL revision 1","only in the file: usage ''1 (2)'', 1 ea of BALL revision 1"]},{"number":"BALL","revision":"2","differs_from":"1","changes":["the geometry differs"]}],"warnings":[{"code":"blank_product_id","count":1,"line":13,"message":"A product has no id; it is numbered ''Spacer''."},{"code":"blank_revision","count":3,"line":11,"message":"A version has no revision; it is ''1''."},{"code":"repeated_usage_id","count":1,"line":19,"message":"usage ''1'' of BALL in JIG is in the file more than once; the repeat is now ''1 (2)''."},{"code":"version_added","count":2,"line":null,"message":"JIG differs from the stored revision 1, so revision 2 was added. If it is an unrelated part with the same number, import the file into its own `namespace`.","others":["BALL differs from the stored revision 1, so revision 2 was added. If it is an unrelated part with the same number, import the file into its own `namespace`."]}],"skipped":[],"not_interpreted":{"CARTESIAN_POINT":1,"LENGTH_UNIT+NAMED_UNIT+SI_UNIT":1,"PRODUCT_DEFINITION_SHAPE":1,"SHAPE_DEFINITION_REPRESENTATION":1,"SHAPE_REPRESENTATION":1,"SPHERE":1},"dry_run":false}', 1840997324430360);
INSERT INTO public.imports VALUES (3, 'fleet', '2026-12-21 10:29:09.666501+00', 'done', '{"schema":"AUTOMOTIVE_DESIGN","encoding":"ascii","files":[{"name":null,"schema":"AUTOMOTIVE_DESIGN","encoding":"ascii"}],"read":{"concepts":2,"configuration_designs":2,"configuration_items":3,"definitions":7,"effectivities":3,"feature_associations":3,"features":3,"instances":54,"products":7,"substitutes":1,"usages":6,"versions":7},"created":{"concepts":2,"configuration_designs":2,"configuration_items":3,"definitions":7,"effectivities":3,"feature_associations":3,"features":3,"products":7,"substitutes":1,"usages":6,"versions":7},"roots":[{"definition_id":36,"number":"TRUCK","name":"","revision":"A","view":"design"}],"added_versions":[],"warnings":[],"skipped":[],"not_interpreted":{},"dry_run":false}', 1840997324459033);
INSERT INTO public.imports VALUES (4, 'sheet', '2026-12-21 10:29:09.699209+00', 'done', '{"schema":"CSV","encoding":"utf-8","files":[{"name":null,"schema":"CSV","encoding":"utf-8"}],"table":{"header_row":1,"headers":["Level","Part Number","Name","Revision","Quantity","Unit","Mass (g)"],"layout":"level","columns":{"level":"Level","name":"Name","number":"Part Number","quantity":"Quantity","revision":"Revision","unit":"Unit"},"reasons":{"level":"its header is a usual one for this","name":"its header is a usual one for this","number":"its header is a usual one for this","quantity":"its header is a usual one for this","revision":"its header is a usual one for this","unit":"its header is a usual one for this"},"fields":["number","mpn","supplier_number","name","value","footprint","description","revision","quantity","unit","designators","level","item","parent","child","not_mounted","mounted","substitutes","manufacturer","supplier","sku","url","price","currency","price_per","from","minimum","multiple","find_number","scrap","setup_quantity","make_or_buy"],"rows":4,"first_rows":[{"row":2,"parent":null,"number":"LAMP","name":"Lamp","quantity":"1 ea","designators":[]},{"row":3,"parent":"LAMP","number":"SHADE","name":"Schirm größe 2","quantity":"1 ea","designators":[]},{"row":4,"parent":"LAMP","number":"STEM","name":"Stem","quantity":"2 ea","designators":[]},{"row":5,"parent":"STEM","number":"WIRE","name":"Wire","quantity":"0.75 m","designators":[]}],"skipped_rows":[]},"read":{"definitions":4,"products":4,"usages":3,"versions":4},"created":{"definitions":4,"products":4,"usages":3,"versions":4},"roots":[{"definition_id":43,"number":"LAMP","name":"Lamp","revision":"A","view":"design"}],"added_versions":[],"warnings":[],"skipped":[],"not_interpreted":{},"dry_run":false}', 1840997324491802);
INSERT INTO public.imports VALUES (5, 'sheet', '2026-12-21 10:29:09.718332+00', 'done', '{"schema":"CSV","encoding":"ascii","files":[{"name":null,"schema":"CSV","encoding":"ascii"}],"table":{"header_row":1,"headers":["Designator","Value","Footprint","Quantity"],"layout":"flat","columns":{"designators":"Designator","footprint":"Footprint","quantity":"Quantity","value":"Value"},"reasons":{"designators":"its header is a usual one for this","footprint":"its header is a usual one for this","quantity":"its header is a usual one for this","value":"its header is a usual one for this"},"fields":["number","mpn","supplier_number","name","value","footprint","description","revision","quantity","unit","designators","level","item","parent","child","not_mounted","mounted","substitutes","manufacturer","supplier","sku","url","price","currency","price_per","from","minimum","multiple","find_number","scrap","setup_quantity","make_or_buy"],"rows":2,"first_rows":[{"row":2,"parent":"BOARD","number":"100n 0402","name":"100n","quantity":"2 ea","designators":["C1","C2"]},{"row":3,"parent":"BOARD","number":"10k 0603","name":"10k","quantity":"3 ea","designators":["R1","R2","R3"]}],"skipped_rows":[]},"read":{"definitions":3,"products":3,"usages":5,"versions":3},"created":{"definitions":3,"products":3,"usages":5,"versions":3},"roots":[{"definition_id":49,"number":"BOARD","name":"","revision":"1","view":"design"}],"added_versions":[],"warnings":[],"skipped":[],"not_interpreted":{},"dry_run":false}', 1840997324512283);
INSERT INTO public.imports VALUES (6, 'sheet', '2026-12-21 10:29:09.770242+00', 'done', '{"schema":"CSV","encoding":"ascii","files":[{"name":null,"schema":"CSV","encoding":"ascii"}],"table":{"header_row":1,"headers":["Part Number","Quantity"],"layout":"flat","columns":{"number":"Part Number","quantity":"Quantity"},"reasons":{"number":"its header is a usual one for this","quantity":"its header is a usual one for this"},"fields":["number","mpn","supplier_number","name","value","footprint","description","revision","quantity","unit","designators","level","item","parent","child","not_mounted","mounted","substitutes","manufacturer","supplier","sku","url","price","currency","price_per","from","minimum","multiple","find_number","scrap","setup_quantity","make_or_buy"],"rows":1,"first_rows":[{"row":2,"parent":"LAMP","number":"BULB","name":"","quantity":"1 ea","designators":[]}],"skipped_rows":[]},"read":{"definitions":2,"products":2,"usages":1,"versions":2},"created":{"definitions":2,"products":1,"usages":1,"versions":2},"roots":[{"definition_id":54,"number":"LAMP","name":"","revision":"A.2","view":"design"}],"added_versions":[{"number":"LAMP","revision":"A.2","differs_from":"A","changes":["only stored: usage ''1'', 1 ea of SHADE revision B","only stored: usage ''2'', 2 ea of STEM revision A","only in the file: usage ''1'', 1 ea of BULB revision 1"]}],"warnings":[{"code":"version_added","count":1,"line":null,"message":"LAMP differs from the stored revision A, so revision A.2 was added. If it is an unrelated part with the same number, import the file into its own `namespace`."},{"code":"looks_unrelated","count":1,"line":null,"message":"LAMP shares no part with its stored revision. If it is another product, revert this import, and give it its own `root_number` or `namespace`."}],"skipped":[],"not_interpreted":{},"dry_run":false}', 1840997324564511);
INSERT INTO public.make_from_groups VALUES (1, 1840997323921409, '{11,12}', '', NULL);
INSERT INTO public.make_from_groups_member_ids VALUES (1, 11);
INSERT INTO public.make_from_groups_member_ids VALUES (1, 12);
INSERT INTO public.occurrence_relationships VALUES (1, 1840997323921409, 6, 2, '', NULL);
INSERT INTO public.occurrence_relationships VALUES (2, 1840997324523548, 6, 48, '', NULL);
INSERT INTO public.offers VALUES (1, 1840997324166152, 15, '', NULL, NULL, NULL, NULL, 'T-20', NULL, NULL, NULL, 4, '[{"from": "1", "price": {"unit": "EUR", "value": "9"}}, {"from": "50", "price": {"unit": "EUR", "value": "7.5"}}]');
INSERT INTO public.packages VALUES (1, 1840997323921409, 11, 'DIP-8', NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.packages VALUES (2, 1840997323921409, 12, '', NULL, 1, 'standard_datum_condition', NULL, 0.1, 'in', NULL);
INSERT INTO public.packages VALUES (3, 1840997323921409, 13, '', NULL, 2, NULL, 'IPC-7351', NULL, NULL, NULL);
INSERT INTO public.products VALUES (1, 1840997323921409, 'TOP', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (2, 1840997323921409, 'SUB', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (3, 1840997323921409, 'A', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (4, 1840997323921409, 'B', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (5, 1840997323921409, 'BAR', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (6, 1840997323921409, 'HINGE', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (7, 1840997323921409, 'LEAF', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (8, 1840997323921409, 'PIN', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (9, 1840997323921409, 'WALL', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (10, 1840997323921409, 'DIP', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (11, 1840997323921409, 'DIP-BENT', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (12, 1840997323921409, 'DIP-TINNED', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (13, 1840997324088322, 'CART', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (14, 1840997324088322, 'AXLE', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (16, 1840997324088322, 'FLAG', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (17, 1840997324088322, 'FIRMWARE', 'default', '', NULL, 'software', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (15, 1840997324152839, 'TYRE', 'default', '', NULL, 'part', '{}', 'ea', '[{"unit": "lb", "value": "2"}]');
INSERT INTO public.products VALUES (18, 1840997324236814, 'PUMP', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (19, 1840997324236814, 'VALVE', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (20, 1840997324236814, 'SEAL', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (21, 1840997324236814, 'SEAL2', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (22, 1840997324236814, 'SEAL3', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (23, 1840997324409879, 'JIG', 'cad', 'Jig', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (24, 1840997324409879, 'BALL', 'cad', 'Ball', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (25, 1840997324409879, 'Spacer', 'cad', 'Spacer', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (26, 1840997324459033, 'TRUCK', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (27, 1840997324459033, 'ENGINE', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (28, 1840997324459033, 'OLD', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (29, 1840997324459033, 'NEW', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (30, 1840997324459033, 'SPARE', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (31, 1840997324459033, 'CRANE', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (32, 1840997324459033, 'HOOK', 'fleet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (33, 1840997324491802, 'LAMP', 'sheet', 'Lamp', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (34, 1840997324491802, 'SHADE', 'sheet', 'Schirm größe 2', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (35, 1840997324491802, 'STEM', 'sheet', 'Stem', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (36, 1840997324491802, 'WIRE', 'sheet', 'Wire', NULL, 'part', '{}', 'm', '[]');
INSERT INTO public.products VALUES (37, 1840997324512283, '100n 0402', 'sheet', '100n', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (38, 1840997324512283, '10k 0603', 'sheet', '10k', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (39, 1840997324512283, 'BOARD', 'sheet', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.products VALUES (40, 1840997324556318, 'KEYED', 'default', '', NULL, 'part', '{}', 'ea', '[]');
INSERT INTO public.source_chunks VALUES ('967cc2fe7849088f4140234ac84b120091c2836e5eccf3d37278f983cc926d61', 0, '\x28b52ffd20073900004f696c2069742e');
INSERT INTO public.source_chunks VALUES ('bf3c61300f71294e3f197eaa0b9119dbd680db31225696d425e19dcdfb1a4cab', 0, '\x28b52ffd60ad036d1000d65d5b23108de801cfbde709af0e9d30aa9bef82cfb08bf573056b234cbbcef65c0c00804104204d0058004f00d54ea95a9ae5a44f1449c6951265968d12e7e3a6be1219ebead0029a2d643344f65a12fac7c4ddba5bf77a4856d61e5f37d6bd56b53447f44efc8df40f7528f17e23ffa1447f0ae8a07385c5344f45f6de6b688834baf5f3c8c6534a6450356fcbb98aecb982ae75b8abc8d8536b6122e8d60e25e8e5938549429230799826a6c9a420490098888840d04a1ddfc08608c234893020481cbab96a79421a7b23e6a9950d3e0710e9919dfacf62065c5bdc6add2b576a23a94a8a3f5f3999c5c2b96a0ba33574ae7afdfd478419c870ae1a83ce9f7bce5573ce55ae8fff467f19774f45f28125e710aac81e841112840804eed6f0058aa63e84cf039a7baa39eff5b3febd9039adf48ec410e9e069408fb194b2c157c62d181b70ae56f3d5a1184be9910dfb380c4e7af343f69dc530d8f2373fb4b4853e0f85168a9940f390ac6c655a034220700299b11c37a2244919a4e1c371304729cfe524a6690f109ff6f00592ba00806ac47a166eac4eb4e0ba27a28f551cc4719ac23e90b6510185074db01736b15bbac4cad60e1fb1bb6b06e986995a8c2e22349ce25f8603fb081efc3027c1e8c03df14f10dd3c7ff186889349b0a714149d0b479b23792042e7ca75956201172e1aaa1309516165ab7bec8d9042cbb5688b8c0da00320cd4b702914');
INSERT INTO public.source_chunks VALUES ('c9456248b81dbf976ace6e08bbb5d8aa318c9cf5932a579b81b9dc4c3c5477a5', 0, '\x28b52ffd60ad036d1000d65d5b23108de801cfbde709af0e9d30aa9bef82cfb08bf5730502934cbbcef65c0c00804104204d0058004f00d54ea95a9ae5a44f1449c6951265968d12e7e3a6be1219ebead0029a2d643344f65a12fac7c4ddba5bf77a4856d61e5f37d6bd56b53447f44efc8df40f7528f17e23ffa1447f0ae8a07385c5344f45f6de6b688834baf5f3c8c6534a6450356fcbb98aecb982ae75b8abc8d8536b6122e8d60e25e8e5938549429230799826a6c9a420490098888840d04a1ddfc08608c234893020481cbab96a79421a7b23e6a9950d3e0710e9919dfacf6218ae2d6eb5ee952bb5915425c59faf9ccc62e15cb585d11a3a57bdfefe23c20c1c70ae1a83ce9f7bce5573ce55ae8fff467f19774f45f28125e710aac81e841112840804eed6f0058aa63e84cf039a7baa39eff5b3febd9039adf48ec410e9e069408fb194b2c157c62d18633857abf9ea508ca5f4c8867d1c0627bdf921fbce6206d8f2373fb4b4853e0f85168a9940f390ac6c655a034220700299b11c37a2244919a4e1c371304729cfe524a6690f109ff6f00592ba00806ac47a166eac4eb4e0ba27a28f551cc4719ac23e90b6510185074db01736b15bbac4cad60e1fb1bb6b06e986995a8c2e22349ce25f8603fb081efc3027c1e8c03df14f10dd3c7ff186889349b0a714149d0b479b23792042e7ca75956201172e1aaa1309516165ab7bec8d9042cbb5688b8c0da00320cd4b702914');
INSERT INTO public.source_chunks VALUES ('22f7661f1e94c7af299a67c497adc9790219ec67f6f0814d89380aed2e2a9f1c', 0, '\x28b52ffd60050a851d00262f8c25008fe80100afbebefce60a6cca3f61bc82687520adb5b79b0e6e8af4b6330743d23fdf051e88007c008100af0d544befe660ac34502a260b15098a05a54261982c005850244c5c7ca3b712224181524970509844b417d9dbd5b259539033b70f7ee35c2f9cefa6f54a1445a1c8180fbaa9653cea57163fe3c1300d476ec1dd79cadba2cd393abda456edb5f65a733f51ccb4f8f0f698d69cc3f96eeaea5abdbd5eba11e3a1dfd297301ed10324943006e4ea0612846a2b72239c2bf4c8e69c86bf04a1bb9228ce775f8b73859cd944709692bd28d95bdee26854294846576aeeb5b5e947978410eee636f515e77a45f938940e7f3c6789c31d6f78e38e535d1b973edd5dbaa654e50efd816ef0f869389c8695b2331b391fdf08fee6a4642f3a18d95b5ea3cd4d3a479171e6def296ecc5d930c6838991bd473217a96c842bf4ccc99e9cec2ddbda775710abba2087fd1bdd8da945c040c95ec305a82ba9a4d717c32c6ee3c7999a727550a3e1ecb933bd896ef0783a227b8d806c227b1e05bee2d7daaa355f1fa19575214890e9ab8a5efbe031e48ef87146892f95a87d235c21381bc99e94ccbd25603737fdbed70701167f842fc2072574f79bda4b538b5fa2157226e3eedad8ca55b2afc1f5daaae84f509330696f71fb628b9f7a7b41734af65c56031d55c85bf557a2a6db9cce9beaa7f2054508216ccea6967966e34142c2412eaf4118dbbc9854bc61cfd3de625f3f64b2f025d1abbf6260c3c8c9da0284447308fb16dc5d3f8ade4171c680b3a8e13caa90948888044992a4d001a02291321a3d12600062aae5b431c630154830a14824910c05d566fa4a99639c3af25e30f65a8f51482a6a22fdc34d57c0f17b135aba7e18bc0723fe64707450587bddf40c687a5227272a8933647f6ac4c1bd7b7f1d46f7e5d9be063758866016d062b73b3064a0102c37061e06b2af2d8ebd45d32f44eb73a1156cb2523ec88ebd3e59049f140afb5f677c1d07885f92ae3ec039f6db2230aca3800ef29730b643c8662adc928a28a478a6367ea1b238f581c8fbc4af7dade6538187a834820c98f1d0402f00af07ebb08ebd50b0ebb24c0af0eb5eeed46e87107a8fbd53290a9c9c328d0b94961e648fbaca5982e2c2f4755caa1344f7d01d4c6804a8e40ad2cdc6f7175b40c1e0a6767207cc5c26abd8318637cf509adb8c1ba0cc4510714946edc7f1b298958c76a1e11d2b303fd5a3052d3c211f938376b4d8d1b4b9fd9a17afc9f0009bb0bd21acdd4741408010c0cb026c3ba494b156d7af448d8c4aeb1a513206c407c0e425705715');
INSERT INTO public.source_chunks VALUES ('5c849691ded789ffec0fd5eabc3051d1d1da5d6480eeb5c03a961b39b2f1f918', 0, '\x28b52ffd2099650400e208202680c5e97346566206bab1f5de414444451342cc186bdb84e48308bf0897b5fb375155640a1801ec7d4261a01c7e25475fa044f4f70edf3be39b6511ef98f29ce1af2dc0157049a9b5e487237e394044bc63d7bd3bbca495f9d340e60a1348814651da7cf2c4f864f29cb4527c8a30c5d642df56e7721b5d396d4a7d0e596b990200b712a124838a02');
INSERT INTO public.source_chunks VALUES ('0fc82be61f60ea452bc59ee4f31efe788536844915701821ae292591f26b7254', 0, '\x28b52ffd204841020044657369676e61746f723b56616c75653b466f6f747072696e743b5175616e746974790a43312c2043323b3130306e3b303430323b320a52312d52333b31306b3b303630333b330a');
INSERT INTO public.source_chunks VALUES ('4d937b488e332471c4cf89d9bf5837da86e364340cd399043a5b6ac85f51f885', 0, '\x28b52ffd201ce1000050617274204e756d6265722c5175616e746974790a42554c422c310a');
INSERT INTO public.sources VALUES ('967cc2fe7849088f4140234ac84b120091c2836e5eccf3d37278f983cc926d61', 7);
INSERT INTO public.sources VALUES ('bf3c61300f71294e3f197eaa0b9119dbd680db31225696d425e19dcdfb1a4cab', 1197);
INSERT INTO public.sources VALUES ('c9456248b81dbf976ace6e08bbb5d8aa318c9cf5932a579b81b9dc4c3c5477a5', 1197);
INSERT INTO public.sources VALUES ('22f7661f1e94c7af299a67c497adc9790219ec67f6f0814d89380aed2e2a9f1c', 2821);
INSERT INTO public.sources VALUES ('5c849691ded789ffec0fd5eabc3051d1d1da5d6480eeb5c03a961b39b2f1f918', 153);
INSERT INTO public.sources VALUES ('0fc82be61f60ea452bc59ee4f31efe788536844915701821ae292591f26b7254', 72);
INSERT INTO public.sources VALUES ('4d937b488e332471c4cf89d9bf5837da86e364340cd399043a5b6ac85f51f885', 28);
INSERT INTO public.substitutes VALUES (1, 1840997323921409, 2, 3, '', NULL, 1, NULL);
INSERT INTO public.substitutes VALUES (2, 1840997323921409, 3, 2, '', NULL, NULL, NULL);
INSERT INTO public.substitutes VALUES (3, 1840997324459033, 35, 37, '', NULL, NULL, NULL);
INSERT INTO public.substitutes VALUES (4, 1840997324523548, 48, 49, '', NULL, 1, NULL);
INSERT INTO public.substitutes VALUES (5, 1840997324523548, 49, 48, '', NULL, NULL, NULL);
INSERT INTO public.terminals VALUES (1, 1840997323921409, 1, '1', NULL, NULL, false, NULL, NULL);
INSERT INTO public.terminals VALUES (2, 1840997323921409, 1, '2', NULL, NULL, false, NULL, NULL);
INSERT INTO public.terminals VALUES (3, 1840997323921409, 2, '1', NULL, 1, true, '{"unit": "mm", "value": "3", "tolerance": {"unit": "mm", "value": "0.1"}}', NULL);
INSERT INTO public.terminals VALUES (4, 1840997323921409, 2, '2', NULL, 2, true, NULL, NULL);
INSERT INTO public.terminals VALUES (5, 1840997323921409, 2, '3', NULL, 2, false, '{"unit": "mm", "value": "2", "tolerance": null}', NULL);
INSERT INTO public.terminals VALUES (6, 1840997323921409, 3, '1', NULL, 3, false, NULL, 'J-STD-001');
INSERT INTO public.tokens VALUES (1, 'recorder', 'admin', '48d2e314e1f695ac7f61f2422017da42fb5fd523eb2df4e6a4f07dc67da67fef', '2026-12-21 10:29:09.10214+00', NULL, NULL);
INSERT INTO public.tokens VALUES (2, 'reviewer', 'releaser', 'ed09e64a4d6c276d5813aba543672be98590f9a959452e0e3299d0bfc9f4b2b8', '2026-12-21 10:29:09.299167+00', NULL, NULL);
INSERT INTO public.usages VALUES (1, 1840997323921409, 'next', 1, 2, 'TOP>SUB', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (2, 1840997323921409, 'next', 2, 3, 'SUB>A', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (3, 1840997323921409, 'next', 2, 4, 'SUB>B', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (4, 1840997323921409, 'higher', 1, 3, '4', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1, 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (5, 1840997323921409, 'next', 7, 8, 'HINGE>LEAF', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (6, 1840997323921409, 'next', 7, 9, 'HINGE>PIN', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (7, 1840997323921409, 'next', 1, 3, 'optional', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '[1, 3, "NOT", "AND"]', NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (8, 1840997323921409, 'promissory', 1, 4, 'promised', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (9, 1840997323921409, 'component', 1, 4, 'component', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (10, 1840997323921409, 'general', 1, 4, 'general', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (11, 1840997323921409, 'make_from', 3, 5, 'a', '', NULL, NULL, 2, 'ea', NULL, 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (12, 1840997323921409, 'make_from', 4, 5, 'b', '', NULL, NULL, 3, 'ea', NULL, 1, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (16, 1840997324088322, 'next', 14, 18, 'CART>FIRMWARE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (13, 1840997324127237, 'next', 14, 15, 'CART>AXLE', '', NULL, NULL, 3, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, '{"axis": [0.0, 0.0, 1.0], "unit": "mm", "location": [1.0, 2.0, 3.0], "ref_direction": [1.0, 0.0, 0.0]}', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (14, 1840997324138502, 'next', 15, 16, 'AXLE>TYRE', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '10', 0.02, 1, 'ea', NULL);
INSERT INTO public.usages VALUES (17, 1840997324194827, 'next', 19, 15, 'CART>AXLE', '', NULL, NULL, 3, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, '{"axis": [0.0, 0.0, 1.0], "unit": "mm", "location": [1.0, 2.0, 3.0], "ref_direction": [1.0, 0.0, 0.0]}', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (18, 1840997324194827, 'next', 19, 18, 'CART>FIRMWARE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (19, 1840997324218380, 'next', 19, 16, '19', '', NULL, NULL, 1, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (20, 1840997324236814, 'next', 20, 21, 'PUMP>VALVE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (21, 1840997324236814, 'next', 21, 22, 'VALVE>SEAL', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (24, 1840997324339219, 'next', 27, 28, 'PUMP>VALVE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (25, 1840997324339219, 'next', 28, 23, 'VALVE>SEAL', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (28, 1840997324409879, 'next', 31, 32, '1', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (29, 1840997324409879, 'next', 31, 32, '1 (2)', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (30, 1840997324409879, 'next', 31, 33, '3', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (31, 1840997324430360, 'next', 34, 35, '1', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (32, 1840997324430360, 'next', 34, 35, '1 (2)', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (33, 1840997324430360, 'next', 34, 33, '3', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (34, 1840997324459033, 'next', 36, 37, 'TRUCK>ENGINE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (35, 1840997324459033, 'next', 37, 38, 'ENGINE>OLD', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (36, 1840997324459033, 'next', 37, 39, 'ENGINE>NEW', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (37, 1840997324459033, 'next', 37, 40, 'ENGINE>SPARE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (38, 1840997324459033, 'next', 36, 41, 'TRUCK>CRANE', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (39, 1840997324459033, 'next', 41, 42, 'CRANE>HOOK', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (40, 1840997324491802, 'next', 43, 44, '1', '', NULL, NULL, 1, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (41, 1840997324491802, 'next', 43, 45, '2', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (42, 1840997324491802, 'next', 45, 46, '1', '', NULL, NULL, 0.75, 'm', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (43, 1840997324512283, 'next', 49, 47, '1', '', NULL, 'C1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (44, 1840997324512283, 'next', 49, 47, '2', '', NULL, 'C2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (45, 1840997324512283, 'next', 49, 48, '3', '', NULL, 'R1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (46, 1840997324512283, 'next', 49, 48, '4', '', NULL, 'R2', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (47, 1840997324512283, 'next', 49, 48, '5', '', NULL, 'R3', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (48, 1840997324523548, 'next', 50, 3, 'SUB>A', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (49, 1840997324523548, 'next', 50, 4, 'SUB>B', '', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages VALUES (50, 1840997324545053, 'next', 51, 42, 'CRANE>HOOK', '', NULL, NULL, 2, 'ea', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.usages_condition VALUES (7, 1);
INSERT INTO public.usages_condition VALUES (7, 3);
INSERT INTO public.versions VALUES (1, 1840997323921409, 1, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (2, 1840997323921409, 2, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (3, 1840997323921409, 3, 'A', '', NULL, 'made', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (4, 1840997323921409, 4, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (5, 1840997323921409, 5, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (6, 1840997323921409, 6, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (7, 1840997323921409, 7, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (8, 1840997323921409, 8, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (9, 1840997323921409, 9, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (10, 1840997323921409, 10, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (11, 1840997323921409, 11, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (12, 1840997323921409, 12, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (13, 1840997324185610, 13, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (14, 1840997324185610, 14, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (15, 1840997324185610, 15, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (17, 1840997324185610, 17, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (18, 1840997324194827, 13, 'B', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (16, 1840997324230669, 16, 'A', '', NULL, 'not_known', 'obsolete', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (23, 1840997324236814, 22, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (19, 1840997324261391, 18, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (20, 1840997324261391, 19, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (21, 1840997324261391, 20, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (22, 1840997324339219, 21, 'A', '', NULL, 'not_known', 'released', NULL, NULL, NULL, 1);
INSERT INTO public.versions VALUES (26, 1840997324339219, 18, 'B', '', NULL, 'not_known', 'released', NULL, NULL, '100', 1);
INSERT INTO public.versions VALUES (27, 1840997324339219, 19, 'B', '', NULL, 'not_known', 'released', NULL, NULL, NULL, 1);
INSERT INTO public.versions VALUES (30, 1840997324409879, 23, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (31, 1840997324409879, 24, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (32, 1840997324409879, 25, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (33, 1840997324430360, 23, '2', '', NULL, 'not_known', 'draft', '1', NULL, NULL, NULL);
INSERT INTO public.versions VALUES (34, 1840997324430360, 24, '2', '', NULL, 'not_known', 'draft', '1', NULL, NULL, NULL);
INSERT INTO public.versions VALUES (35, 1840997324459033, 26, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (36, 1840997324459033, 27, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (37, 1840997324459033, 28, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (38, 1840997324459033, 29, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (39, 1840997324459033, 30, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (40, 1840997324459033, 31, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (41, 1840997324459033, 32, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (42, 1840997324491802, 33, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (43, 1840997324491802, 34, 'B', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (44, 1840997324491802, 35, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (45, 1840997324491802, 36, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (46, 1840997324512283, 37, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (47, 1840997324512283, 38, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (48, 1840997324512283, 39, '1', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (49, 1840997324523548, 2, 'B', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (50, 1840997324545053, 31, 'B', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
INSERT INTO public.versions VALUES (51, 1840997324556318, 40, 'A', '', NULL, 'not_known', 'draft', NULL, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.alternates_id_seq', 1, true);
SELECT pg_catalog.setval('public.assembly_feature_relationships_id_seq', 3, true);
SELECT pg_catalog.setval('public.assembly_features_id_seq', 6, true);
SELECT pg_catalog.setval('public.attachments_id_seq', 2, true);
SELECT pg_catalog.setval('public.baselines_id_seq', 1, true);
SELECT pg_catalog.setval('public.change_orders_id_seq', 2, true);
SELECT pg_catalog.setval('public.concept_relationships_id_seq', 1, true);
SELECT pg_catalog.setval('public.concepts_id_seq', 4, true);
SELECT pg_catalog.setval('public.configuration_designs_id_seq', 5, true);
SELECT pg_catalog.setval('public.configuration_item_relationships_id_seq', 1, true);
SELECT pg_catalog.setval('public.configuration_items_id_seq', 5, true);
SELECT pg_catalog.setval('public.definition_relationships_id_seq', 1, true);
SELECT pg_catalog.setval('public.definitions_id_seq', 54, true);
SELECT pg_catalog.setval('public.effectivities_id_seq', 12, true);
SELECT pg_catalog.setval('public.feature_associations_id_seq', 6, true);
SELECT pg_catalog.setval('public.feature_relationships_id_seq', 1, true);
SELECT pg_catalog.setval('public.features_id_seq', 6, true);
SELECT pg_catalog.setval('public.imports_id_seq', 6, true);
SELECT pg_catalog.setval('public.make_from_groups_id_seq', 1, true);
SELECT pg_catalog.setval('public.occurrence_relationships_id_seq', 2, true);
SELECT pg_catalog.setval('public.offers_id_seq', 1, true);
SELECT pg_catalog.setval('public.packages_id_seq', 3, true);
SELECT pg_catalog.setval('public.products_id_seq', 41, true);
SELECT pg_catalog.setval('public.substitutes_id_seq', 5, true);
SELECT pg_catalog.setval('public.terminals_id_seq', 6, true);
SELECT pg_catalog.setval('public.tokens_id_seq', 2, true);
SELECT pg_catalog.setval('public.txns', 32, true);
SELECT pg_catalog.setval('public.usages_id_seq', 51, true);
SELECT pg_catalog.setval('public.versions_id_seq', 53, true);
ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.alternates
    ADD CONSTRAINT "alternate_product_relationship.UR1" UNIQUE (base_id, alternate_id);
ALTER TABLE ONLY public.alternates
    ADD CONSTRAINT alternates_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.substitutes
    ADD CONSTRAINT "assembly_component_usage_substitute.UR1" UNIQUE (base_id, substitute_id);
ALTER TABLE ONLY public.assembly_feature_relationships
    ADD CONSTRAINT assembly_feature_relationships_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.assembly_features
    ADD CONSTRAINT assembly_features_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.attachments
    ADD CONSTRAINT attachments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.baselines
    ADD CONSTRAINT baselines_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.change_orders
    ADD CONSTRAINT change_orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.change_orders_replacements
    ADD CONSTRAINT change_orders_replacements_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.change_orders_root_ids
    ADD CONSTRAINT change_orders_root_ids_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.change_orders_version_ids
    ADD CONSTRAINT change_orders_version_ids_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (number);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_txn_key UNIQUE (txn);
ALTER TABLE ONLY public.concept_relationships
    ADD CONSTRAINT concept_relationships_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.concepts
    ADD CONSTRAINT concepts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.configuration_designs
    ADD CONSTRAINT configuration_designs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.effectivities
    ADD CONSTRAINT "configuration_effectivity.UR1" UNIQUE (usage_id, configuration_design_id, number);
ALTER TABLE ONLY public.configuration_item_relationships
    ADD CONSTRAINT configuration_item_relationships_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.configuration_items_feature_association_ids
    ADD CONSTRAINT configuration_items_feature_association_ids_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.configuration_items
    ADD CONSTRAINT configuration_items_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.definition_relationships
    ADD CONSTRAINT definition_relationships_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.definitions
    ADD CONSTRAINT definitions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.effectivities
    ADD CONSTRAINT effectivities_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.feature_associations
    ADD CONSTRAINT feature_associations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.feature_relationships
    ADD CONSTRAINT feature_relationships_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.features_condition
    ADD CONSTRAINT features_condition_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.features
    ADD CONSTRAINT features_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.idempotency_keys
    ADD CONSTRAINT idempotency_keys_pkey PRIMARY KEY (author, key);
ALTER TABLE ONLY public.import_files
    ADD CONSTRAINT import_files_pkey PRIMARY KEY (import_id, "position");
ALTER TABLE ONLY public.imports
    ADD CONSTRAINT imports_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.make_from_groups_member_ids
    ADD CONSTRAINT make_from_groups_member_ids_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.make_from_groups
    ADD CONSTRAINT make_from_groups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.milestones
    ADD CONSTRAINT milestones_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.occurrence_relationships
    ADD CONSTRAINT occurrence_relationships_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.offers
    ADD CONSTRAINT offers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.packages
    ADD CONSTRAINT packages_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.products
    ADD CONSTRAINT "product.UR1" UNIQUE (number, namespace);
ALTER TABLE ONLY public.concepts
    ADD CONSTRAINT "product_concept.UR1" UNIQUE (number, namespace);
ALTER TABLE ONLY public.versions
    ADD CONSTRAINT "product_definition_formation.UR1" UNIQUE (product_id, revision);
ALTER TABLE ONLY public.usages
    ADD CONSTRAINT "product_definition_usage.UR1" UNIQUE (parent_id, child_id, number);
ALTER TABLE ONLY public.products
    ADD CONSTRAINT products_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.source_chunks
    ADD CONSTRAINT source_chunks_pkey PRIMARY KEY (digest, "position");
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_digest_size_key UNIQUE (digest, size);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.substitutes
    ADD CONSTRAINT substitutes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.attachments
    ADD CONSTRAINT "tenon.attachment_unique" UNIQUE (version_id, name);
ALTER TABLE ONLY public.baselines
    ADD CONSTRAINT "tenon.baseline_unique" UNIQUE (name);
ALTER TABLE ONLY public.features
    ADD CONSTRAINT "tenon.feature_unique" UNIQUE (number, namespace);
ALTER TABLE ONLY public.change_orders
    ADD CONSTRAINT "tenon.order_unique" UNIQUE (number);
ALTER TABLE ONLY public.packages
    ADD CONSTRAINT "tenon.package_unique" UNIQUE (definition_id);
ALTER TABLE ONLY public.definitions
    ADD CONSTRAINT "tenon.view_unique" UNIQUE (version_id, view);
ALTER TABLE ONLY public.terminals
    ADD CONSTRAINT terminals_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_digest_key UNIQUE (digest);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.usages_condition
    ADD CONSTRAINT usages_condition_pkey PRIMARY KEY (owner_id, target_id);
ALTER TABLE ONLY public.usages
    ADD CONSTRAINT usages_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.versions
    ADD CONSTRAINT versions_pkey PRIMARY KEY (id);
CREATE INDEX alternates_alternate_id_idx ON history.alternates USING btree (alternate_id);
CREATE INDEX alternates_base_id_idx ON history.alternates USING btree (base_id);
CREATE INDEX alternates_ended_txn_id_idx ON history.alternates USING btree (ended_txn, id);
CREATE INDEX alternates_id_idx ON history.alternates USING btree (id);
CREATE INDEX alternates_txn_idx ON history.alternates USING btree (txn);
CREATE INDEX assembly_feature_relationships_ended_txn_id_idx ON history.assembly_feature_relationships USING btree (ended_txn, id);
CREATE INDEX assembly_feature_relationships_id_idx ON history.assembly_feature_relationships USING btree (id);
CREATE INDEX assembly_feature_relationships_related_id_idx ON history.assembly_feature_relationships USING btree (related_id);
CREATE INDEX assembly_feature_relationships_relating_id_idx ON history.assembly_feature_relationships USING btree (relating_id);
CREATE INDEX assembly_feature_relationships_txn_idx ON history.assembly_feature_relationships USING btree (txn);
CREATE INDEX assembly_features_definition_id_idx ON history.assembly_features USING btree (definition_id);
CREATE INDEX assembly_features_ended_txn_id_idx ON history.assembly_features USING btree (ended_txn, id);
CREATE INDEX assembly_features_id_idx ON history.assembly_features USING btree (id);
CREATE INDEX assembly_features_txn_idx ON history.assembly_features USING btree (txn);
CREATE INDEX attachments_ended_txn_id_idx ON history.attachments USING btree (ended_txn, id);
CREATE INDEX attachments_id_idx ON history.attachments USING btree (id);
CREATE INDEX attachments_txn_idx ON history.attachments USING btree (txn);
CREATE INDEX attachments_version_id_idx ON history.attachments USING btree (version_id);
CREATE INDEX baselines_ended_txn_id_idx ON history.baselines USING btree (ended_txn, id);
CREATE INDEX baselines_id_idx ON history.baselines USING btree (id);
CREATE INDEX baselines_txn_idx ON history.baselines USING btree (txn);
CREATE INDEX change_orders_ended_txn_id_idx ON history.change_orders USING btree (ended_txn, id);
CREATE INDEX change_orders_id_idx ON history.change_orders USING btree (id);
CREATE INDEX change_orders_number_idx ON history.change_orders USING btree (number);
CREATE INDEX change_orders_txn_idx ON history.change_orders USING btree (txn);
CREATE INDEX concept_relationships_ended_txn_id_idx ON history.concept_relationships USING btree (ended_txn, id);
CREATE INDEX concept_relationships_id_idx ON history.concept_relationships USING btree (id);
CREATE INDEX concept_relationships_related_id_idx ON history.concept_relationships USING btree (related_id);
CREATE INDEX concept_relationships_relating_id_idx ON history.concept_relationships USING btree (relating_id);
CREATE INDEX concept_relationships_txn_idx ON history.concept_relationships USING btree (txn);
CREATE INDEX concepts_ended_txn_id_idx ON history.concepts USING btree (ended_txn, id);
CREATE INDEX concepts_id_idx ON history.concepts USING btree (id);
CREATE INDEX concepts_number_idx ON history.concepts USING btree (number);
CREATE INDEX concepts_txn_idx ON history.concepts USING btree (txn);
CREATE INDEX configuration_designs_configuration_item_id_idx ON history.configuration_designs USING btree (configuration_item_id);
CREATE INDEX configuration_designs_definition_id_idx ON history.configuration_designs USING btree (definition_id);
CREATE INDEX configuration_designs_ended_txn_id_idx ON history.configuration_designs USING btree (ended_txn, id);
CREATE INDEX configuration_designs_id_idx ON history.configuration_designs USING btree (id);
CREATE INDEX configuration_designs_txn_idx ON history.configuration_designs USING btree (txn);
CREATE INDEX configuration_designs_version_id_idx ON history.configuration_designs USING btree (version_id);
CREATE INDEX configuration_item_relationships_ended_txn_id_idx ON history.configuration_item_relationships USING btree (ended_txn, id);
CREATE INDEX configuration_item_relationships_id_idx ON history.configuration_item_relationships USING btree (id);
CREATE INDEX configuration_item_relationships_related_id_idx ON history.configuration_item_relationships USING btree (related_id);
CREATE INDEX configuration_item_relationships_relating_id_idx ON history.configuration_item_relationships USING btree (relating_id);
CREATE INDEX configuration_item_relationships_txn_idx ON history.configuration_item_relationships USING btree (txn);
CREATE INDEX configuration_items_concept_id_idx ON history.configuration_items USING btree (concept_id);
CREATE INDEX configuration_items_ended_txn_id_idx ON history.configuration_items USING btree (ended_txn, id);
CREATE INDEX configuration_items_id_idx ON history.configuration_items USING btree (id);
CREATE INDEX configuration_items_number_idx ON history.configuration_items USING btree (number);
CREATE INDEX configuration_items_txn_idx ON history.configuration_items USING btree (txn);
CREATE INDEX definition_relationships_ended_txn_id_idx ON history.definition_relationships USING btree (ended_txn, id);
CREATE INDEX definition_relationships_id_idx ON history.definition_relationships USING btree (id);
CREATE INDEX definition_relationships_number_idx ON history.definition_relationships USING btree (number);
CREATE INDEX definition_relationships_related_id_idx ON history.definition_relationships USING btree (related_id);
CREATE INDEX definition_relationships_relating_id_idx ON history.definition_relationships USING btree (relating_id);
CREATE INDEX definition_relationships_txn_idx ON history.definition_relationships USING btree (txn);
CREATE INDEX definitions_ended_txn_id_idx ON history.definitions USING btree (ended_txn, id);
CREATE INDEX definitions_id_idx ON history.definitions USING btree (id);
CREATE INDEX definitions_txn_idx ON history.definitions USING btree (txn);
CREATE INDEX definitions_version_id_idx ON history.definitions USING btree (version_id);
CREATE INDEX effectivities_configuration_design_id_idx ON history.effectivities USING btree (configuration_design_id);
CREATE INDEX effectivities_ended_txn_id_idx ON history.effectivities USING btree (ended_txn, id);
CREATE INDEX effectivities_id_idx ON history.effectivities USING btree (id);
CREATE INDEX effectivities_number_idx ON history.effectivities USING btree (number);
CREATE INDEX effectivities_txn_idx ON history.effectivities USING btree (txn);
CREATE INDEX effectivities_usage_id_idx ON history.effectivities USING btree (usage_id);
CREATE INDEX feature_associations_concept_id_idx ON history.feature_associations USING btree (concept_id);
CREATE INDEX feature_associations_ended_txn_id_idx ON history.feature_associations USING btree (ended_txn, id);
CREATE INDEX feature_associations_feature_id_idx ON history.feature_associations USING btree (feature_id);
CREATE INDEX feature_associations_id_idx ON history.feature_associations USING btree (id);
CREATE INDEX feature_associations_txn_idx ON history.feature_associations USING btree (txn);
CREATE INDEX feature_relationships_ended_txn_id_idx ON history.feature_relationships USING btree (ended_txn, id);
CREATE INDEX feature_relationships_id_idx ON history.feature_relationships USING btree (id);
CREATE INDEX feature_relationships_related_id_idx ON history.feature_relationships USING btree (related_id);
CREATE INDEX feature_relationships_relating_id_idx ON history.feature_relationships USING btree (relating_id);
CREATE INDEX feature_relationships_txn_idx ON history.feature_relationships USING btree (txn);
CREATE INDEX features_ended_txn_id_idx ON history.features USING btree (ended_txn, id);
CREATE INDEX features_id_idx ON history.features USING btree (id);
CREATE INDEX features_number_idx ON history.features USING btree (number);
CREATE INDEX features_txn_idx ON history.features USING btree (txn);
CREATE INDEX make_from_groups_ended_txn_id_idx ON history.make_from_groups USING btree (ended_txn, id);
CREATE INDEX make_from_groups_id_idx ON history.make_from_groups USING btree (id);
CREATE INDEX make_from_groups_txn_idx ON history.make_from_groups USING btree (txn);
CREATE INDEX occurrence_relationships_ended_txn_id_idx ON history.occurrence_relationships USING btree (ended_txn, id);
CREATE INDEX occurrence_relationships_id_idx ON history.occurrence_relationships USING btree (id);
CREATE INDEX occurrence_relationships_occurrence_id_idx ON history.occurrence_relationships USING btree (occurrence_id);
CREATE INDEX occurrence_relationships_txn_idx ON history.occurrence_relationships USING btree (txn);
CREATE INDEX occurrence_relationships_usage_id_idx ON history.occurrence_relationships USING btree (usage_id);
CREATE INDEX offers_ended_txn_id_idx ON history.offers USING btree (ended_txn, id);
CREATE INDEX offers_id_idx ON history.offers USING btree (id);
CREATE INDEX offers_product_id_idx ON history.offers USING btree (product_id);
CREATE INDEX offers_txn_idx ON history.offers USING btree (txn);
CREATE INDEX packages_definition_id_idx ON history.packages USING btree (definition_id);
CREATE INDEX packages_ended_txn_id_idx ON history.packages USING btree (ended_txn, id);
CREATE INDEX packages_id_idx ON history.packages USING btree (id);
CREATE INDEX packages_original_id_idx ON history.packages USING btree (original_id);
CREATE INDEX packages_txn_idx ON history.packages USING btree (txn);
CREATE INDEX products_ended_txn_id_idx ON history.products USING btree (ended_txn, id);
CREATE INDEX products_id_idx ON history.products USING btree (id);
CREATE INDEX products_number_idx ON history.products USING btree (number);
CREATE INDEX products_txn_idx ON history.products USING btree (txn);
CREATE INDEX substitutes_base_id_idx ON history.substitutes USING btree (base_id);
CREATE INDEX substitutes_ended_txn_id_idx ON history.substitutes USING btree (ended_txn, id);
CREATE INDEX substitutes_id_idx ON history.substitutes USING btree (id);
CREATE INDEX substitutes_substitute_id_idx ON history.substitutes USING btree (substitute_id);
CREATE INDEX substitutes_txn_idx ON history.substitutes USING btree (txn);
CREATE INDEX terminals_ended_txn_id_idx ON history.terminals USING btree (ended_txn, id);
CREATE INDEX terminals_id_idx ON history.terminals USING btree (id);
CREATE INDEX terminals_original_id_idx ON history.terminals USING btree (original_id);
CREATE INDEX terminals_package_id_idx ON history.terminals USING btree (package_id);
CREATE INDEX terminals_txn_idx ON history.terminals USING btree (txn);
CREATE INDEX usages_child_id_idx ON history.usages USING btree (child_id);
CREATE INDEX usages_ended_txn_id_idx ON history.usages USING btree (ended_txn, id);
CREATE INDEX usages_id_idx ON history.usages USING btree (id);
CREATE INDEX usages_next_usage_id_idx ON history.usages USING btree (next_usage_id);
CREATE INDEX usages_number_idx ON history.usages USING btree (number);
CREATE INDEX usages_parent_id_idx ON history.usages USING btree (parent_id);
CREATE INDEX usages_txn_idx ON history.usages USING btree (txn);
CREATE INDEX usages_upper_usage_id_idx ON history.usages USING btree (upper_usage_id);
CREATE INDEX versions_change_order_id_idx ON history.versions USING btree (change_order_id) WHERE (change_order_id IS NOT NULL);
CREATE INDEX versions_ended_txn_id_idx ON history.versions USING btree (ended_txn, id);
CREATE INDEX versions_id_idx ON history.versions USING btree (id);
CREATE INDEX versions_product_id_idx ON history.versions USING btree (product_id);
CREATE INDEX versions_txn_idx ON history.versions USING btree (txn);
CREATE INDEX alternates_alternate_id_idx ON public.alternates USING btree (alternate_id);
CREATE INDEX alternates_txn_idx ON public.alternates USING btree (txn);
CREATE INDEX assembly_feature_relationships_related_id_idx ON public.assembly_feature_relationships USING btree (related_id);
CREATE INDEX assembly_feature_relationships_relating_id_idx ON public.assembly_feature_relationships USING btree (relating_id);
CREATE INDEX assembly_feature_relationships_txn_idx ON public.assembly_feature_relationships USING btree (txn);
CREATE INDEX assembly_features_definition_id_idx ON public.assembly_features USING btree (definition_id);
CREATE INDEX assembly_features_txn_idx ON public.assembly_features USING btree (txn);
CREATE INDEX attachments_txn_idx ON public.attachments USING btree (txn);
CREATE INDEX baselines_txn_idx ON public.baselines USING btree (txn);
CREATE INDEX change_orders_replacements_target_id_idx ON public.change_orders_replacements USING btree (target_id);
CREATE INDEX change_orders_root_ids_target_id_idx ON public.change_orders_root_ids USING btree (target_id);
CREATE INDEX change_orders_txn_idx ON public.change_orders USING btree (txn);
CREATE INDEX change_orders_version_ids_target_id_idx ON public.change_orders_version_ids USING btree (target_id);
CREATE INDEX changes_committed_at_number_idx ON public.changes USING btree (committed_at, number);
CREATE INDEX concept_relationships_related_id_idx ON public.concept_relationships USING btree (related_id);
CREATE INDEX concept_relationships_relating_id_idx ON public.concept_relationships USING btree (relating_id);
CREATE INDEX concept_relationships_txn_idx ON public.concept_relationships USING btree (txn);
CREATE INDEX concepts_txn_idx ON public.concepts USING btree (txn);
CREATE UNIQUE INDEX "configuration_design.UR1" ON public.configuration_designs USING btree (configuration_item_id, COALESCE(definition_id, (0)::bigint), COALESCE(version_id, (0)::bigint));
CREATE INDEX configuration_designs_definition_id_idx ON public.configuration_designs USING btree (definition_id);
CREATE INDEX configuration_designs_txn_idx ON public.configuration_designs USING btree (txn);
CREATE INDEX configuration_designs_version_id_idx ON public.configuration_designs USING btree (version_id);
CREATE INDEX configuration_item_relationships_related_id_idx ON public.configuration_item_relationships USING btree (related_id);
CREATE INDEX configuration_item_relationships_relating_id_idx ON public.configuration_item_relationships USING btree (relating_id);
CREATE INDEX configuration_item_relationships_txn_idx ON public.configuration_item_relationships USING btree (txn);
CREATE INDEX configuration_items_concept_id_idx ON public.configuration_items USING btree (concept_id);
CREATE INDEX configuration_items_feature_association_ids_target_id_idx ON public.configuration_items_feature_association_ids USING btree (target_id);
CREATE INDEX configuration_items_number_idx ON public.configuration_items USING btree (number);
CREATE INDEX configuration_items_txn_idx ON public.configuration_items USING btree (txn);
CREATE INDEX definition_relationships_related_id_idx ON public.definition_relationships USING btree (related_id);
CREATE INDEX definition_relationships_relating_id_idx ON public.definition_relationships USING btree (relating_id);
CREATE INDEX definition_relationships_txn_idx ON public.definition_relationships USING btree (txn);
CREATE INDEX definitions_txn_idx ON public.definitions USING btree (txn);
CREATE INDEX effectivities_configuration_design_id_idx ON public.effectivities USING btree (configuration_design_id);
CREATE INDEX effectivities_txn_idx ON public.effectivities USING btree (txn);
CREATE INDEX feature_associations_concept_id_idx ON public.feature_associations USING btree (concept_id);
CREATE INDEX feature_associations_feature_id_idx ON public.feature_associations USING btree (feature_id);
CREATE INDEX feature_associations_txn_idx ON public.feature_associations USING btree (txn);
CREATE INDEX feature_relationships_related_id_idx ON public.feature_relationships USING btree (related_id);
CREATE INDEX feature_relationships_relating_id_idx ON public.feature_relationships USING btree (relating_id);
CREATE INDEX feature_relationships_txn_idx ON public.feature_relationships USING btree (txn);
CREATE INDEX features_condition_target_id_idx ON public.features_condition USING btree (target_id);
CREATE INDEX features_txn_idx ON public.features USING btree (txn);
CREATE INDEX idempotency_keys_created_at_idx ON public.idempotency_keys USING btree (created_at);
CREATE INDEX import_files_digest_idx ON public.import_files USING btree (digest);
CREATE INDEX imports_id_idx ON public.imports USING btree (id) WHERE (status = 'running'::text);
CREATE INDEX make_from_groups_member_ids_target_id_idx ON public.make_from_groups_member_ids USING btree (target_id);
CREATE INDEX make_from_groups_txn_idx ON public.make_from_groups USING btree (txn);
CREATE INDEX occurrence_relationships_occurrence_id_idx ON public.occurrence_relationships USING btree (occurrence_id);
CREATE INDEX occurrence_relationships_txn_idx ON public.occurrence_relationships USING btree (txn);
CREATE INDEX occurrence_relationships_usage_id_idx ON public.occurrence_relationships USING btree (usage_id);
CREATE INDEX offers_product_id_idx ON public.offers USING btree (product_id);
CREATE INDEX offers_txn_idx ON public.offers USING btree (txn);
CREATE INDEX packages_original_id_idx ON public.packages USING btree (original_id);
CREATE INDEX packages_txn_idx ON public.packages USING btree (txn);
CREATE INDEX products_namespace_id_idx ON public.products USING btree (namespace, id);
CREATE INDEX products_txn_idx ON public.products USING btree (txn);
CREATE UNIQUE INDEX "specified_higher_usage_occurrence.UR1" ON public.usages USING btree (upper_usage_id, next_usage_id) WHERE (upper_usage_id IS NOT NULL);
CREATE INDEX substitutes_substitute_id_idx ON public.substitutes USING btree (substitute_id);
CREATE INDEX substitutes_txn_idx ON public.substitutes USING btree (txn);
CREATE INDEX terminals_original_id_idx ON public.terminals USING btree (original_id);
CREATE INDEX terminals_package_id_idx ON public.terminals USING btree (package_id);
CREATE INDEX terminals_txn_idx ON public.terminals USING btree (txn);
CREATE UNIQUE INDEX tokens_name_idx ON public.tokens USING btree (name) WHERE (revoked_at IS NULL);
CREATE INDEX usages_child_id_idx ON public.usages USING btree (child_id);
CREATE INDEX usages_condition_target_id_idx ON public.usages_condition USING btree (target_id);
CREATE INDEX usages_next_usage_id_idx ON public.usages USING btree (next_usage_id) WHERE (next_usage_id IS NOT NULL);
CREATE INDEX usages_txn_idx ON public.usages USING btree (txn) WHERE (kind = 'higher'::text);
CREATE INDEX usages_txn_idx1 ON public.usages USING btree (txn);
CREATE INDEX versions_change_order_id_idx ON public.versions USING btree (change_order_id) WHERE (change_order_id IS NOT NULL);
CREATE INDEX versions_txn_idx ON public.versions USING btree (txn);
CREATE TRIGGER condition_inserted AFTER INSERT ON public.features FOR EACH ROW WHEN ((new.condition IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('features_condition', 'features_in(condition)');
CREATE TRIGGER condition_inserted AFTER INSERT ON public.usages FOR EACH ROW WHEN ((new.condition IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('usages_condition', 'features_in(condition)');
CREATE TRIGGER condition_updated AFTER UPDATE ON public.features FOR EACH ROW WHEN ((new.condition IS DISTINCT FROM old.condition)) EXECUTE FUNCTION public.mirror_references('features_condition', 'features_in(condition)');
CREATE TRIGGER condition_updated AFTER UPDATE ON public.usages FOR EACH ROW WHEN ((new.condition IS DISTINCT FROM old.condition)) EXECUTE FUNCTION public.mirror_references('usages_condition', 'features_in(condition)');
CREATE TRIGGER feature_association_ids_inserted AFTER INSERT ON public.configuration_items FOR EACH ROW WHEN ((new.feature_association_ids IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('configuration_items_feature_association_ids', 'feature_association_ids');
CREATE TRIGGER feature_association_ids_updated AFTER UPDATE ON public.configuration_items FOR EACH ROW WHEN ((new.feature_association_ids IS DISTINCT FROM old.feature_association_ids)) EXECUTE FUNCTION public.mirror_references('configuration_items_feature_association_ids', 'feature_association_ids');
CREATE TRIGGER keep_deleted AFTER DELETE ON public.alternates REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.assembly_feature_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.assembly_features REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.attachments REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.baselines REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.change_orders REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.concept_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.concepts REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.configuration_designs REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.configuration_item_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.configuration_items REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.definition_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.definitions REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.effectivities REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.feature_associations REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.feature_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.features REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.make_from_groups REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.occurrence_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.offers REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.packages REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.products REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.substitutes REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.terminals REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.usages REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_deleted AFTER DELETE ON public.versions REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.alternates REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.assembly_feature_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.assembly_features REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.attachments REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.baselines REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.change_orders REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.concept_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.concepts REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.configuration_designs REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.configuration_item_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.configuration_items REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.definition_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.definitions REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.effectivities REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.feature_associations REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.feature_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.features REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.make_from_groups REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.occurrence_relationships REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.offers REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.packages REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.products REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.substitutes REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.terminals REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.usages REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER keep_updated AFTER UPDATE ON public.versions REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION public.keep_old_rows();
CREATE TRIGGER member_ids_inserted AFTER INSERT ON public.make_from_groups FOR EACH ROW WHEN ((new.member_ids IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('make_from_groups_member_ids', 'member_ids');
CREATE TRIGGER member_ids_updated AFTER UPDATE ON public.make_from_groups FOR EACH ROW WHEN ((new.member_ids IS DISTINCT FROM old.member_ids)) EXECUTE FUNCTION public.mirror_references('make_from_groups_member_ids', 'member_ids');
CREATE TRIGGER replacements_inserted AFTER INSERT ON public.change_orders FOR EACH ROW WHEN ((new.replacements IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('change_orders_replacements', 'definitions_in(replacements)');
CREATE TRIGGER replacements_updated AFTER UPDATE ON public.change_orders FOR EACH ROW WHEN ((new.replacements IS DISTINCT FROM old.replacements)) EXECUTE FUNCTION public.mirror_references('change_orders_replacements', 'definitions_in(replacements)');
CREATE TRIGGER root_ids_inserted AFTER INSERT ON public.change_orders FOR EACH ROW WHEN ((new.root_ids IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('change_orders_root_ids', 'root_ids');
CREATE TRIGGER root_ids_updated AFTER UPDATE ON public.change_orders FOR EACH ROW WHEN ((new.root_ids IS DISTINCT FROM old.root_ids)) EXECUTE FUNCTION public.mirror_references('change_orders_root_ids', 'root_ids');
CREATE TRIGGER stamp BEFORE UPDATE ON public.alternates FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.assembly_feature_relationships FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.assembly_features FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.attachments FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.baselines FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.change_orders FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.concept_relationships FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.concepts FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.configuration_designs FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.configuration_item_relationships FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.configuration_items FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.definition_relationships FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.definitions FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.effectivities FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.feature_associations FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.feature_relationships FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.features FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.make_from_groups FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.occurrence_relationships FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.offers FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.packages FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.products FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.substitutes FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.terminals FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.usages FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER stamp BEFORE UPDATE ON public.versions FOR EACH ROW EXECUTE FUNCTION public.stamp_txn();
CREATE TRIGGER version_ids_inserted AFTER INSERT ON public.change_orders FOR EACH ROW WHEN ((new.version_ids IS NOT NULL)) EXECUTE FUNCTION public.mirror_references('change_orders_version_ids', 'version_ids');
CREATE TRIGGER version_ids_updated AFTER UPDATE ON public.change_orders FOR EACH ROW WHEN ((new.version_ids IS DISTINCT FROM old.version_ids)) EXECUTE FUNCTION public.mirror_references('change_orders_version_ids', 'version_ids');
ALTER TABLE ONLY public.alternates
    ADD CONSTRAINT alternate_id FOREIGN KEY (alternate_id) REFERENCES public.products(id);
ALTER TABLE ONLY public.alternates
    ADD CONSTRAINT base_id FOREIGN KEY (base_id) REFERENCES public.products(id);
ALTER TABLE ONLY public.substitutes
    ADD CONSTRAINT base_id FOREIGN KEY (base_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.versions
    ADD CONSTRAINT change_order_id FOREIGN KEY (change_order_id) REFERENCES public.change_orders(id);
ALTER TABLE ONLY public.change_orders_replacements
    ADD CONSTRAINT change_orders_replacements_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.change_orders(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.change_orders_root_ids
    ADD CONSTRAINT change_orders_root_ids_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.change_orders(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.change_orders_version_ids
    ADD CONSTRAINT change_orders_version_ids_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.change_orders(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.usages
    ADD CONSTRAINT child_id FOREIGN KEY (child_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.configuration_items
    ADD CONSTRAINT concept_id FOREIGN KEY (concept_id) REFERENCES public.concepts(id);
ALTER TABLE ONLY public.feature_associations
    ADD CONSTRAINT concept_id FOREIGN KEY (concept_id) REFERENCES public.concepts(id);
ALTER TABLE ONLY public.features_condition
    ADD CONSTRAINT condition FOREIGN KEY (target_id) REFERENCES public.features(id);
ALTER TABLE ONLY public.usages_condition
    ADD CONSTRAINT condition FOREIGN KEY (target_id) REFERENCES public.features(id);
ALTER TABLE ONLY public.effectivities
    ADD CONSTRAINT configuration_design_id FOREIGN KEY (configuration_design_id) REFERENCES public.configuration_designs(id);
ALTER TABLE ONLY public.effectivities
    ADD CONSTRAINT "configuration_effectivity.WR1" FOREIGN KEY (usage_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.configuration_designs
    ADD CONSTRAINT configuration_item_id FOREIGN KEY (configuration_item_id) REFERENCES public.configuration_items(id);
ALTER TABLE ONLY public.configuration_items_feature_association_ids
    ADD CONSTRAINT configuration_items_feature_association_ids_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.configuration_items(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.assembly_features
    ADD CONSTRAINT definition_id FOREIGN KEY (definition_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.configuration_designs
    ADD CONSTRAINT definition_id FOREIGN KEY (definition_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.packages
    ADD CONSTRAINT definition_id FOREIGN KEY (definition_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.configuration_items_feature_association_ids
    ADD CONSTRAINT feature_association_ids FOREIGN KEY (target_id) REFERENCES public.feature_associations(id);
ALTER TABLE ONLY public.feature_associations
    ADD CONSTRAINT feature_id FOREIGN KEY (feature_id) REFERENCES public.features(id);
ALTER TABLE ONLY public.features_condition
    ADD CONSTRAINT features_condition_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.features(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.import_files
    ADD CONSTRAINT import_files_digest_fkey FOREIGN KEY (digest) REFERENCES public.sources(digest);
ALTER TABLE ONLY public.import_files
    ADD CONSTRAINT import_files_import_id_fkey FOREIGN KEY (import_id) REFERENCES public.imports(id);
ALTER TABLE ONLY public.make_from_groups_member_ids
    ADD CONSTRAINT make_from_groups_member_ids_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.make_from_groups(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.make_from_groups_member_ids
    ADD CONSTRAINT member_ids FOREIGN KEY (target_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.usages
    ADD CONSTRAINT next_usage_id FOREIGN KEY (next_usage_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.occurrence_relationships
    ADD CONSTRAINT occurrence_id FOREIGN KEY (occurrence_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.packages
    ADD CONSTRAINT original_id FOREIGN KEY (original_id) REFERENCES public.packages(id);
ALTER TABLE ONLY public.terminals
    ADD CONSTRAINT original_id FOREIGN KEY (original_id) REFERENCES public.terminals(id);
ALTER TABLE ONLY public.terminals
    ADD CONSTRAINT package_id FOREIGN KEY (package_id) REFERENCES public.packages(id);
ALTER TABLE ONLY public.usages
    ADD CONSTRAINT parent_id FOREIGN KEY (parent_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.offers
    ADD CONSTRAINT product_id FOREIGN KEY (product_id) REFERENCES public.products(id);
ALTER TABLE ONLY public.versions
    ADD CONSTRAINT product_id FOREIGN KEY (product_id) REFERENCES public.products(id);
ALTER TABLE ONLY public.assembly_feature_relationships
    ADD CONSTRAINT related_id FOREIGN KEY (related_id) REFERENCES public.assembly_features(id);
ALTER TABLE ONLY public.concept_relationships
    ADD CONSTRAINT related_id FOREIGN KEY (related_id) REFERENCES public.concepts(id);
ALTER TABLE ONLY public.configuration_item_relationships
    ADD CONSTRAINT related_id FOREIGN KEY (related_id) REFERENCES public.configuration_items(id);
ALTER TABLE ONLY public.definition_relationships
    ADD CONSTRAINT related_id FOREIGN KEY (related_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.feature_relationships
    ADD CONSTRAINT related_id FOREIGN KEY (related_id) REFERENCES public.features(id);
ALTER TABLE ONLY public.assembly_feature_relationships
    ADD CONSTRAINT relating_id FOREIGN KEY (relating_id) REFERENCES public.assembly_features(id);
ALTER TABLE ONLY public.concept_relationships
    ADD CONSTRAINT relating_id FOREIGN KEY (relating_id) REFERENCES public.concepts(id);
ALTER TABLE ONLY public.configuration_item_relationships
    ADD CONSTRAINT relating_id FOREIGN KEY (relating_id) REFERENCES public.configuration_items(id);
ALTER TABLE ONLY public.definition_relationships
    ADD CONSTRAINT relating_id FOREIGN KEY (relating_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.feature_relationships
    ADD CONSTRAINT relating_id FOREIGN KEY (relating_id) REFERENCES public.features(id);
ALTER TABLE ONLY public.change_orders_replacements
    ADD CONSTRAINT replacements FOREIGN KEY (target_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.change_orders_root_ids
    ADD CONSTRAINT root_ids FOREIGN KEY (target_id) REFERENCES public.definitions(id);
ALTER TABLE ONLY public.source_chunks
    ADD CONSTRAINT source_chunks_digest_fkey FOREIGN KEY (digest) REFERENCES public.sources(digest);
ALTER TABLE ONLY public.substitutes
    ADD CONSTRAINT substitute_id FOREIGN KEY (substitute_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.attachments
    ADD CONSTRAINT "tenon.reference" FOREIGN KEY (digest, size) REFERENCES public.sources(digest, size);
ALTER TABLE ONLY public.usages
    ADD CONSTRAINT upper_usage_id FOREIGN KEY (upper_usage_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.occurrence_relationships
    ADD CONSTRAINT usage_id FOREIGN KEY (usage_id) REFERENCES public.usages(id);
ALTER TABLE ONLY public.usages_condition
    ADD CONSTRAINT usages_condition_owner_id_fkey FOREIGN KEY (owner_id) REFERENCES public.usages(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.attachments
    ADD CONSTRAINT version_id FOREIGN KEY (version_id) REFERENCES public.versions(id);
ALTER TABLE ONLY public.configuration_designs
    ADD CONSTRAINT version_id FOREIGN KEY (version_id) REFERENCES public.versions(id);
ALTER TABLE ONLY public.definitions
    ADD CONSTRAINT version_id FOREIGN KEY (version_id) REFERENCES public.versions(id);
ALTER TABLE ONLY public.change_orders_version_ids
    ADD CONSTRAINT version_ids FOREIGN KEY (target_id) REFERENCES public.versions(id);
