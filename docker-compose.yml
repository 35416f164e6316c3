services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: tenon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tenon]
      interval: 2s
      retries: 30
    restart: unless-stopped

  tenon:
    build: .
    stop_grace_period: 70s
    environment:
      DATABASE_URL: postgres://tenon@postgres/tenon
      TENON_ADMIN_TOKEN: ${TENON_ADMIN_TOKEN:?set TENON_ADMIN_TOKEN}
      TENON_LOG_FORMAT: json
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    ports:
      - 127.0.0.1:8044:8044
    depends_on:
      postgres:
        condition: service_healthy
    restart: unless-stopped

volumes:
  data:
