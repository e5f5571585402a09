FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# ReadyToRun shortens the start of the server and of each run's process.
RUN dotnet publish src/StorageLab.App --configuration Release --output /app --use-current-runtime --no-self-contained -p:PublishReadyToRun=true

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# curl is for the health check. A new volume takes its owner from /data.
RUN apt-get update && apt-get install --yes --no-install-recommends curl && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner "$APP_UID" --mode 700 /data
COPY --from=build /app /app
RUN ln --symbolic /app/storagelab /usr/local/bin/storagelab
# The base image's port would only draw a warning, since --urls overrides it.
ENV ASPNETCORE_HTTP_PORTS=
USER $APP_UID
VOLUME /data
EXPOSE 5080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:5080/healthz"]
ENTRYPOINT ["storagelab"]
CMD ["serve", "--urls", "http://0.0.0.0:5080", "--data", "/data"]
