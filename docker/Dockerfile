# p4ifc beside p4c. From the root of the repository:
#
#     docker build -t p4ifc -f docker/Dockerfile .
ARG GO_IMAGE=docker.io/library/golang:1.26
ARG P4C_IMAGE=docker.io/p4lang/p4c:latest

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -buildvcs=false -trimpath -tags urfave_cli_no_docs,grpcnotrace -o /out/p4ifc \
    -ldflags "-s -w -X github.com/p4ifc/p4ifc/internal/cli.version=${VERSION}" ./cmd/p4ifc

FROM ${P4C_IMAGE}
# p4c preprocesses with cc and cpp, which a base image may lack.
RUN if ! command -v cc || ! command -v cpp; then \
        apt-get update && apt-get install -y --no-install-recommends gcc cpp && rm -rf /var/lib/apt/lists/*; \
    fi
COPY --from=build /out/p4ifc /usr/local/bin/p4ifc
COPY docker/entrypoint /usr/local/bin/p4ifc-entrypoint
COPY examples /usr/local/share/p4ifc/examples
COPY scripts/p4c-plugin /usr/local/share/p4ifc/p4c-plugin
RUN /usr/local/share/p4ifc/p4c-plugin/install
WORKDIR /project
ENTRYPOINT ["p4ifc-entrypoint"]
CMD ["check", "."]
