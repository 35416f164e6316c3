FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --locked --release

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 tenon
COPY --from=build /source/target/release/tenon /usr/local/bin/tenon
USER 10001
ENV TENON_LISTEN=0.0.0.0:8044
EXPOSE 8044
ENTRYPOINT ["tenon"]
CMD ["serve"]
