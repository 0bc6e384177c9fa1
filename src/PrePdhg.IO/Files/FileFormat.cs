namespace PrePdhg.IO.Files;

internal enum FileFormat
{
    Png,
    Jpeg,
    Bmp,
    Tiff,
    Npy,
    Nifti,
    Cfl,
    MatrixMarket,
    Table,
}
