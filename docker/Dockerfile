# p4ifc beside p4c. From the root of the repository:
#
#     docker build -t p4ifc -f docker/Dockerfile .
ARG GO_IMAGE=docker.io/library/golang:1.26
# The release whose back end docs/compiled.md describes. p4c publishes an image for each.
ARG P4C_IMAGE=docker.io/p4lang/p4c:1.2.5.16

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -buildvcs=false -trimpath -tags grpcnotrace -o /out/p4ifc \
    -ldflags "-s -w -X github.com/p4ifc/p4ifc/internal/cli.version=${VERSION}" ./cmd/p4ifc
RUN CGO_ENABLED=0 GOFLAGS="-buildvcs=false -tags=grpcnotrace" sh scripts/notices > /out/copyright

FROM ${P4C_IMAGE}
# p4c's image purges its build tools, and with them the Python that its driver runs on and
# the C compiler that preprocesses for it.
RUN apt-get update && \
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends python3 gcc cpp && \
    rm -rf /var/lib/apt/lists/*
COPY --from=build /out/p4ifc /usr/local/bin/p4ifc
COPY --from=build /out/copyright /usr/local/share/doc/p4ifc/copyright
COPY docker/entrypoint /usr/local/bin/p4ifc-entrypoint
COPY examples /usr/local/share/p4ifc/examples
COPY scripts/p4c-plugin /usr/local/share/p4ifc/p4c-plugin
RUN /usr/local/share/p4ifc/p4c-plugin/install
# Some of p4c's images have lacked a library. Fail here, and not at a user's first check.
RUN cd /usr/local/share/p4ifc/examples/congestion && \
    p4ifc check main.p4 --policy policy.ifc --no-cache && \
    p4c --target p4ifc --p4ifc-arg=--no-cache -o /tmp/smoke main.p4 && \
    rm -r /tmp/smoke && \
    cd ../telemetry && p4ifc check topology.json --policy policy.ifc --no-cache
WORKDIR /project
ENTRYPOINT ["p4ifc-entrypoint"]
CMD ["check", "."]
