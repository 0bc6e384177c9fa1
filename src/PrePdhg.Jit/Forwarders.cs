using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace PrePdhg.Jit;

/// <summary>
/// The runtime compiles generic code anew for each struct, and shares it among classes, whose formulas it then cannot inline.
/// So a pointwise function that is a class gets a struct that calls it.
/// </summary>
internal static class Forwarders
{
    private const string IgnoresAccess = "System.Runtime.CompilerServices.IgnoresAccessChecksToAttribute";

    private static readonly ConditionalWeakTable<Type, Type> Known = [];

    public static Type AsStruct(Type function) => function.IsValueType ? function : Known.GetValue(function, Build);

    private static Type Build(Type function)
    {
        var assembly = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("PrePdhg.Forwarder"), AssemblyBuilderAccess.RunAndCollect);
        ModuleBuilder module = assembly.DefineDynamicModule("Forwarder");
        ConstructorInfo grant = DefineGrant(module);
        foreach (Assembly owner in AssembliesOf(function).Distinct()) assembly.SetCustomAttribute(new(grant, [owner.GetName().Name]));

        const TypeAttributes Struct = TypeAttributes.Public | TypeAttributes.Sealed | TypeAttributes.SequentialLayout;
        TypeBuilder forwarder = module.DefineType("Forwarder", Struct, typeof(ValueType), [typeof(IPointwiseFunction)]);
        foreach (MethodInfo formula in typeof(IPointwiseFunction).GetMethods()) Forward(forwarder, formula, function);
        return forwarder.CreateType();
    }

    private static IEnumerable<Assembly> AssembliesOf(Type type) =>
        type.GenericTypeArguments.SelectMany(AssembliesOf).Append(type.Assembly);

    /// <summary>The attribute by which the runtime lets an assembly name another's private types.</summary>
    private static ConstructorInfo DefineGrant(ModuleBuilder module)
    {
        TypeBuilder attribute = module.DefineType(IgnoresAccess, TypeAttributes.Public, typeof(Attribute));
        attribute.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, [typeof(string)])
            .GetILGenerator()
            .Emit(OpCodes.Ret);
        return attribute.CreateType().GetConstructors()[0];
    }

    // static T Formula<T>(T y, …) where T : ILanes<T> => Function.Formula(y, …)
    private static void Forward(TypeBuilder forwarder, MethodInfo formula, Type function)
    {
        MethodBuilder method = forwarder.DefineMethod(formula.Name, MethodAttributes.Public | MethodAttributes.Static);
        Type declared = formula.GetGenericArguments()[0];
        GenericTypeParameterBuilder lanes = method.DefineGenericParameters(declared.Name)[0];
        lanes.SetGenericParameterAttributes(declared.GenericParameterAttributes);
        lanes.SetInterfaceConstraints(typeof(ILanes<>).MakeGenericType(lanes));

        int arity = formula.GetParameters().Length;
        method.SetReturnType(lanes);
        method.SetParameters([.. Enumerable.Repeat<Type>(lanes, arity)]);
        method.SetImplementationFlags(MethodImplAttributes.AggressiveInlining);

        ILGenerator code = method.GetILGenerator();
        for (short i = 0; i < arity; i++) code.Emit(OpCodes.Ldarg, i);
        code.Emit(OpCodes.Constrained, function);
        code.Emit(OpCodes.Call, formula.MakeGenericMethod(lanes));
        code.Emit(OpCodes.Ret);
        forwarder.DefineMethodOverride(method, formula);
    }
}
