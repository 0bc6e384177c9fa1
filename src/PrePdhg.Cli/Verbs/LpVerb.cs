using System.CommandLine;
using PrePdhg.Cli.Options;
using PrePdhg.Cli.Running;
using PrePdhg.IO;
using PrePdhg.IO.Files;

namespace PrePdhg.Cli.Verbs;

internal sealed class LpVerb() : Verb("lp", "Solves a linear or convex quadratic program.", "diet.mps -o solution.csv")
{
    private readonly Argument<string> input = Declare.File("FILE", "The program in fixed or free MPS, plain or gzipped.");
    private readonly Option<string> output =
        Declare.Output("The value and dual of each column and row by name as .csv, or x alone as .npy.");
    private readonly Option<bool> relax = Declare.Flag("--relax", "Take integer and semi-continuous columns as continuous.");

    protected override Argument[] Inputs => [input];

    protected override Option[] Options => [output, relax];

    protected override Job Prepare(Session session)
    {
        Given given = session.Given;
        OutputFile? file = session.Outputs.Reserve(given.Text(output));
        session.Inputs.Next(given.Text(input));
        LinearProgram program = MpsReader.Read(given.Text(input), given.Has(relax));
        file?.RequireFits([program.Columns.Count], isColour: false);
        program.Warnings.ForEach(session.Warn);
        if (program.Columns.Find(column => column.Lower > column.Upper) is { } empty)
        {
            session.Warn($"Column {Line.Quote(empty.Name)} has a lower bound of {empty.Lower}, above its upper bound of {empty.Upper}.");
        }

        var stated = new StatedProgram(program);
        double[] duals = [];
        void Save(double[] x)
        {
            if (FormatDetector.ByExtension(file!.Path) == FileFormat.Table) AtomicFile.WriteText(file.Path, Table(stated, x, duals));
            else
            {
                session.Outputs.Save(
                    file, new NumericArray(x[..program.Columns.Count], [program.Columns.Count], SampleFormat.Double, IsColour: false));
            }
        }

        return new Job(() => stated.Model.By(session.Settings.Method), Save)
        {
            Maximises = program.Maximises,
            Reword = stated.WithNames,
            Hear = result => duals = result.Dual(0),
        };
    }

    private static string Table(StatedProgram stated, double[] x, double[] duals) =>
        "kind,name,value,dual\n"
            + string.Concat(stated.Describe(x, duals)
                .Select(row => $"{row.Kind},{CsvWriter.TextCell(row.Name)},{row.Value:R},{row.Dual:R}\n"));
}
