using PrePdhg.Compiler.Ir;
using PrePdhg.Storing;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>Moves arrays between an engine and a checkpoint, in the working precision.</summary>
internal interface IFieldStream
{
    /// <param name="writer">Takes the array.</param>
    /// <param name="name">Its name.</param>
    /// <param name="field">Its values.</param>
    /// <param name="divisor">Weights that were folded into them, and are to be taken out.</param>
    void Write(CheckpointWriter writer, string name, Field field, Field? divisor = null);

    /// <summary>Writes this rank's own entries of an array on a space.</summary>
    void Write(CheckpointWriter writer, string name, Space space, double[] own);

    /// <summary>Writes what a call keeps for its next use.</summary>
    void Write(CheckpointWriter writer, string name, Call call);

    /// <summary>A rank reads its halo too.</summary>
    void Read(NpzReader reader, string name, Field field);

    void Read(NpzReader reader, string name, Call call);
}
