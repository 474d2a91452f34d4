FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Swarmdeck.Server -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# Npgsql looks for Kerberos at each first connection, and complains where it is missing.
RUN apt-get update && apt-get install -y --no-install-recommends libgssapi-krb5-2 && rm -rf /var/lib/apt/lists/*
COPY --from=build /app /app
RUN install -d -m 700 -o "$APP_UID" /data
USER $APP_UID
VOLUME /data
EXPOSE 5080
ENV ASPNETCORE_HTTP_PORTS= SWARMDECK_URLS=http://0.0.0.0:5080 SWARMDECK_DATA=/data
ENTRYPOINT ["dotnet", "/app/Swarmdeck.Server.dll"]
CMD ["serve"]
