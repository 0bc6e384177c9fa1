// Fuses noisy frames of one signal. F# has no source generators, so Compile() writes the loops when the program runs.
open System
open PrePdhg
open PrePdhg.Fluent
open type PrePdhg.Functions
open type PrePdhg.Operators

let add (problem: Problem) (term: Term) = problem.G term
let fit (frame: float[]) = Identity.Then(SquaredL2.Around(Values.op_Implicit frame))
let totalVariation (weight: float) = Gradient1D.Then(L1).Times weight

let frames = [ [| 0.0; 0.0; 4.0; 4.0 |]; [| 2.0; 2.0; 2.0; 2.0 |] ]
let start = Problem.Over(ReadOnlySpan [| 4n |])
let problem = totalVariation 1.0 :: List.map fit frames |> List.fold add start
let solution = problem.Compile().Solve()

// Each plateau of the mean, at 1 and 3, moves a quarter towards the other.
let x = Seq.toArray solution.X
printfn "%O: %O by the %O engine, x = %A" problem solution.Status solution.Engine (Array.map (fun (v: float) -> Math.Round(v, 2)) x)
exit (if solution.Status = SolveStatus.Solved && abs (x[0] - 1.25) < 0.01 && abs (x[3] - 2.75) < 0.01 then 0 else 1)
