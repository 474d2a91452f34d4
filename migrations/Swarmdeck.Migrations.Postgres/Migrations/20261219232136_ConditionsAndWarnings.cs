using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Swarmdeck.Migrations.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class ConditionsAndWarnings : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "WarningsJson",
                table: "Tasks",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "Active",
                table: "AttentionRequests",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.CreateIndex(
                name: "IX_AttentionRequests_Active_Number",
                table: "AttentionRequests",
                columns: new[] { "Active", "Number" });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "IX_AttentionRequests_Active_Number",
                table: "AttentionRequests");

            migrationBuilder.DropColumn(
                name: "WarningsJson",
                table: "Tasks");

            migrationBuilder.DropColumn(
                name: "Active",
                table: "AttentionRequests");
        }
    }
}
