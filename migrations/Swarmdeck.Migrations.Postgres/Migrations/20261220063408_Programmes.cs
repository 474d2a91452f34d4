using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Swarmdeck.Migrations.Postgres.Migrations
{
    /// <inheritdoc />
    public partial class Programmes : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "ProgrammeId",
                table: "Fields",
                type: "text",
                nullable: true);

            migrationBuilder.CreateTable(
                name: "Programmes",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    Id = table.Column<string>(type: "text", nullable: false),
                    Stage = table.Column<string>(type: "text", nullable: false),
                    Version = table.Column<long>(type: "bigint", nullable: false),
                    CreatedAt = table.Column<DateTime>(type: "timestamp with time zone", nullable: false),
                    SummaryJson = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Programmes", x => x.Number);
                    table.UniqueConstraint("AK_Programmes_Id", x => x.Id);
                });

            migrationBuilder.CreateTable(
                name: "ProgrammeBlocks",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    ProgrammeId = table.Column<string>(type: "text", nullable: false),
                    Cell = table.Column<int>(type: "integer", nullable: false),
                    IsScience = table.Column<bool>(type: "boolean", nullable: false),
                    Targets = table.Column<int>(type: "integer", nullable: false),
                    Completed = table.Column<int>(type: "integer", nullable: false),
                    Open = table.Column<int>(type: "integer", nullable: false),
                    Visits = table.Column<int>(type: "integer", nullable: false),
                    LackingS = table.Column<double>(type: "double precision", nullable: false),
                    Worth = table.Column<double>(type: "double precision", nullable: false),
                    WorthSquared = table.Column<double>(type: "double precision", nullable: false),
                    RaDeg = table.Column<double>(type: "double precision", nullable: false),
                    DecDeg = table.Column<double>(type: "double precision", nullable: false),
                    IdHashes = table.Column<byte[]>(type: "bytea", nullable: false),
                    Content = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_ProgrammeBlocks", x => x.Number);
                    table.ForeignKey(
                        name: "FK_ProgrammeBlocks_Programmes_ProgrammeId",
                        column: x => x.ProgrammeId,
                        principalTable: "Programmes",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "ProgrammeExposures",
                columns: table => new
                {
                    Number = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    ProgrammeId = table.Column<string>(type: "text", nullable: false),
                    Ordinal = table.Column<int>(type: "integer", nullable: false),
                    TaskId = table.Column<string>(type: "text", nullable: false),
                    EntryId = table.Column<string>(type: "text", nullable: false),
                    ExposureJson = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_ProgrammeExposures", x => x.Number);
                    table.ForeignKey(
                        name: "FK_ProgrammeExposures_Programmes_ProgrammeId",
                        column: x => x.ProgrammeId,
                        principalTable: "Programmes",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "ProgrammeTiles",
                columns: table => new
                {
                    ProgrammeId = table.Column<string>(type: "text", nullable: false),
                    Tile = table.Column<int>(type: "integer", nullable: false),
                    RaDeg = table.Column<double>(type: "double precision", nullable: false),
                    DecDeg = table.Column<double>(type: "double precision", nullable: false),
                    PositionAngleDeg = table.Column<double>(type: "double precision", nullable: false),
                    Worth = table.Column<double>(type: "double precision", nullable: false),
                    TargetIdsJson = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_ProgrammeTiles", x => new { x.ProgrammeId, x.Tile });
                    table.ForeignKey(
                        name: "FK_ProgrammeTiles_Programmes_ProgrammeId",
                        column: x => x.ProgrammeId,
                        principalTable: "Programmes",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "IX_Fields_ProgrammeId_Number",
                table: "Fields",
                columns: new[] { "ProgrammeId", "Number" });

            migrationBuilder.CreateIndex(
                name: "IX_ProgrammeBlocks_ProgrammeId_Cell",
                table: "ProgrammeBlocks",
                columns: new[] { "ProgrammeId", "Cell" });

            migrationBuilder.CreateIndex(
                name: "IX_ProgrammeExposures_ProgrammeId_Ordinal",
                table: "ProgrammeExposures",
                columns: new[] { "ProgrammeId", "Ordinal" },
                unique: true);

            migrationBuilder.CreateIndex(
                name: "IX_ProgrammeExposures_TaskId_EntryId",
                table: "ProgrammeExposures",
                columns: new[] { "TaskId", "EntryId" },
                unique: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "ProgrammeBlocks");

            migrationBuilder.DropTable(
                name: "ProgrammeExposures");

            migrationBuilder.DropTable(
                name: "ProgrammeTiles");

            migrationBuilder.DropTable(
                name: "Programmes");

            migrationBuilder.DropIndex(
                name: "IX_Fields_ProgrammeId_Number",
                table: "Fields");

            migrationBuilder.DropColumn(
                name: "ProgrammeId",
                table: "Fields");
        }
    }
}
