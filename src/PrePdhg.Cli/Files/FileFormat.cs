namespace PrePdhg.Cli.Files;

internal enum FileFormat
{
    Png,
    Jpeg,
    Bmp,
    Tiff,
    Npy,
    Cfl,
    MatrixMarket,
    Table,
}
