namespace PrePdhg.IO.Files;

/// <summary>A row or a column of a linear program.</summary>
internal sealed class Quantity(string name)
{
    public string Name => name;

    public double Lower { get; set; }

    public double Upper { get; set; }

    /// <summary>A column's coefficient in the objective.</summary>
    public double Cost { get; set; }
}

/// <summary>A linear or quadratic program as its file states it.</summary>
internal sealed class LinearProgram
{
    /// <summary>All but the objective.</summary>
    public List<Quantity> Rows { get; } = [];

    public List<Quantity> Columns { get; } = [];

    public List<(int Row, int Column, double Value)> Entries { get; } = [];

    /// <summary>Both triangles of Q, if the objective has a part ½xᵀQx.</summary>
    public List<(int Row, int Column, double Value)> Quadratic { get; } = [];

    /// <summary>What is added to the objective.</summary>
    public double Constant { get; set; }

    public bool Maximises { get; set; }

    /// <summary>Where the file can be read in more than one way.</summary>
    public List<string> Warnings { get; } = [];
}
