using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Swarmdeck.Migrations.Sqlite.Migrations
{
    /// <inheritdoc />
    public partial class PagingAndKeys : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Password",
                table: "Webhooks",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "SettingsJson",
                table: "Webhooks",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "RequestHash",
                table: "Replies",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<byte[]>(
                name: "TargetsPacked",
                table: "Fields",
                type: "BLOB",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "Password",
                table: "Webhooks");

            migrationBuilder.DropColumn(
                name: "SettingsJson",
                table: "Webhooks");

            migrationBuilder.DropColumn(
                name: "RequestHash",
                table: "Replies");

            migrationBuilder.DropColumn(
                name: "TargetsPacked",
                table: "Fields");
        }
    }
}
